"""Job files, units, calibration, the session store and the pipeline that joins them. Internal."""
