"""A JupyterHub for trying a course on your own computer. docs/instructors.md says how to run it.

It listens on loopback only. Every student's server runs under your account, so students could read each other's
files and yours: a real class needs an account or a container for each of them.
"""

import os
from pathlib import Path

c = get_config()  # noqa: F821

STUDENTS = {"ann", "bo"}
PORT = int(os.environ.get("HUB_PORT", "8000"))  # the next two are used as well

c.JupyterHub.bind_url = f"http://127.0.0.1:{PORT}"
c.JupyterHub.hub_bind_url = f"http://127.0.0.1:{PORT + 1}"
c.ConfigurableHTTPProxy.api_url = f"http://127.0.0.1:{PORT + 2}"

# Who may log in. For a real class: your institution's login, such as LTI or OAuth.
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.user_password = os.environ["HUB_PASSWORD"]
c.Authenticator.allowed_users = STUDENTS

# Where they work. For a real class: a spawner that keeps users apart, such as systemd, Docker or Kubernetes.
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = str(Path.cwd() / "homes" / "{username}")
c.Spawner.default_url = "/lab"
c.Spawner.start_timeout = c.Spawner.http_timeout = 180
c.Spawner.args = ["--allow-root"] if os.geteuid() == 0 else []  # as in a container

# One read-only copy of the PhysioNet records can serve the whole class.
c.Spawner.env_keep = ["PATH", "LANG", "LC_ALL", "VIRTUAL_ENV", "ECGLAB_DATA", "ECGLAB_OFFLINE"]
c.Spawner.environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
