"""A JupyterHub on one Linux server. Students log in with their accounts there, and each gets their own labs."""

import os
import sys

c = get_config()  # noqa: F821

# Put a web server with HTTPS in front of this address: passwords pass through it.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
c.JupyterHub.authenticator_class = "pam"
c.PAMAuthenticator.allowed_groups = {"vislab"}

# This runs as the student, at each start of their server. It adds the labs that they lack, and overwrites nothing.
# Flags such as --chapters 1-4 go after "$HOME/labs".
start = '"$0" -m vislab labs "$HOME/labs"; exec "$0" -m jupyterhub.singleuser "$@"'
c.Spawner.cmd = ["/bin/sh", "-c", start, sys.executable]
c.Spawner.default_url = "/lab/tree/labs"
c.Spawner.http_timeout = 120
c.Spawner.environment = {"PATH": os.pathsep.join([os.path.dirname(sys.executable), os.defpath])}  # noqa: PTH120
