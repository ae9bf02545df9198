"""Make sure that the browser tests have a Chromium: the one on the PATH, else Debian's, else Playwright's."""

import os
import platform
import subprocess
import sys

from tests.browser.harness import chromium_path


def _is_root_on_debian() -> bool:
    # Ubuntu's package of that name only points to a snap.
    return (
        sys.platform == "linux" and os.geteuid() == 0 and platform.freedesktop_os_release()["ID"] == "debian"
    )


def main() -> None:
    if chromium_path():
        return
    if _is_root_on_debian():
        unattended = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        for step in (
            ["update"],
            ["install", "--yes", "--no-install-recommends", "chromium", "fonts-dejavu-core"],
        ):
            subprocess.run(["apt-get", "-qq", *step], check=True, env=unattended)
    else:
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)


if __name__ == "__main__":
    main()
