"""A JupyterHub for one class on one Linux server. docs/hub.md says how to set it up."""

import os
import sys
from pathlib import Path

c = get_config()  # type: ignore[name-defined]  # noqa: F821
programs = Path(sys.executable).parent

# Students log in with the password of their own account on this server, and run code as it.
c.JupyterHub.authenticator_class = "pam"
c.JupyterHub.spawner_class = "localprocess"
c.PAMAuthenticator.allowed_groups = {"lv-students"}
c.Authenticator.allow_existing_users = False  # leaving the group ends a student's access

# Only this computer can connect. Put your HTTPS server in front, or passwords would travel bare.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

c.Spawner.cmd = [sys.executable, "-I", str(Path(__file__).resolve().with_name("student_server.py"))]
c.Spawner.default_url = "/lab/tree/notebooks/00_contents.ipynb"
c.Spawner.http_timeout = 120  # a whole class may log in at once
c.JupyterHub.concurrent_spawn_limit = 30
c.Spawner.environment = {
    "PATH": os.pathsep.join([str(programs), "/usr/local/bin", os.defpath]),
    "OPENBLAS_NUM_THREADS": "1",  # one student must not take every core
}
c.Spawner.args = [
    # Give back the memory of students who have gone. Their files stay.
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--MappingKernelManager.cull_connected=True",
    "--ServerApp.shutdown_no_activity_timeout=3600",
    # These three would reach for the network.
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
