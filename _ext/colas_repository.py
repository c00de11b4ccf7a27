"""Finds the repository's address, and shows the buttons that need it only when it is known."""

import os
import re
import subprocess
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

# Only the owner and the name are kept: a remote's address may carry a password.
GITHUB = re.compile(r"(?:\w+://)?(?:[^@/]+@)?github\.com[:/]([\w.-]+/[\w.-]+?)(?:\.git)?/?")


def github_url(address: str) -> str:
    found = GITHUB.fullmatch(address.strip())
    return f"https://github.com/{found[1]}" if found else ""


def remote(folder: Path) -> str:
    command = ["git", "config", "--local", "--get", "remote.origin.url"]
    try:
        return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    except FileNotFoundError:  # no git
        return ""


def repository_url(setting: str, folder: Path) -> str:
    """The setting, else the repository that GitHub Actions builds, else `origin`, else ""."""
    if setting:
        if url := github_url(setting):
            return url
        raise ConfigError("repository.url in _config.yml must be https://github.com/OWNER/NAME.")
    hosted = f"{os.getenv('GITHUB_SERVER_URL')}/{os.getenv('GITHUB_REPOSITORY')}"
    return github_url(hosted) or github_url(remote(folder))


def configure(app: Sphinx, config: Config) -> None:
    config.html_baseurl = config.html_baseurl or os.getenv("COLAS_SITE_URL", "")
    options = config.html_theme_options
    options["repository_url"] = repository_url(options["repository_url"], Path(app.srcdir))
    if stand_in := config.colas_stand_in:  # a test build has both addresses, real or not
        config.html_baseurl = config.html_baseurl or f"https://{stand_in}.invalid/libro"
        options["repository_url"] = options["repository_url"] or f"https://github.com/{stand_in}/x"
    if options["repository_url"]:
        options["use_repository_button"] = True
        options["launch_buttons"]["binderhub_url"] = "https://mybinder.org"


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("colas_stand_in", "", "html")
    app.connect("config-inited", configure)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
