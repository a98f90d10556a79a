"""Sets the dependencies when the package is built.

Numba has no wheels for musl, and pip would try to build it. No environment marker tells musl from glibc, so this does.
"""

from hatchling.metadata.plugin.interface import MetadataHookInterface
from packaging.tags import platform_tags


class Dependencies(MetadataHookInterface):
    def update(self, metadata: dict[str, object]) -> None:
        is_musl = any(tag.startswith("musllinux") for tag in platform_tags())
        metadata["dependencies"] = self.config["dependencies"] + ([] if is_musl else self.config["unless-musl"])
