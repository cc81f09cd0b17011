"""The command line. `app` lists the commands, and each loads only when it is run."""
