"""Make sure that the browser tests have a Chromium and, on Debian, an nginx to use as a proxy.

Chromium is the one on the PATH, else Debian's, else Playwright's.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.browser.harness import chromium_path, nginx_path


def _is_root_on_debian() -> bool:
    # Ubuntu's package of that name only points to a snap.
    return (
        sys.platform == "linux" and os.geteuid() == 0 and platform.freedesktop_os_release()["ID"] == "debian"
    )


def _unpack_nginx() -> None:
    """Only its program, beside Python. Installing the package would also start a web server."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)  # apt downloads as a user of its own
        for step in (["update"], ["download", "nginx"]):
            subprocess.run(["apt-get", "-qq", *step], check=True, cwd=folder)
        subprocess.run(["dpkg-deb", "--extract", *Path(folder).glob("*.deb"), f"{folder}/files"], check=True)
        shutil.copy(f"{folder}/files/usr/sbin/nginx", Path(sys.executable).parent)


def _install_chromium() -> None:
    if _is_root_on_debian():
        unattended = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        for step in (
            ["update"],
            ["install", "--yes", "--no-install-recommends", "chromium", "fonts-dejavu-core"],
        ):
            subprocess.run(["apt-get", "-qq", *step], check=True, env=unattended)
    else:
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)


def main() -> None:
    if not chromium_path():
        _install_chromium()
    if not nginx_path() and _is_root_on_debian():
        _unpack_nginx()


if __name__ == "__main__":
    main()
