"""The configs and examples that come with the package."""

from coea_cli._helpers.installed_code import PACKAGE

# A wheel holds a copy of them; an editable install uses the checkout's.
BUNDLE = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
BUNDLED_FOLDERS = ("configs", "examples")
