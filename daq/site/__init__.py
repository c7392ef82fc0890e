"""Many rigs: forwarding a session to the site's broker, collecting it in the office, and watching it."""
