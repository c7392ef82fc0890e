"""Tables with a row of headings, whatever they hold: CSV, TSV and spreadsheets."""
