"""Paths as the project spells them: relative to its root, whatever links led to them."""

import os


class Speller:
    """Gives one spelling to all the ways of naming a file of the project."""

    def __init__(self, root: str = os.curdir) -> None:
        self.root = os.path.realpath(root)
        with os.scandir(self.root) as entries:
            links = [entry for entry in entries if entry.is_symlink() and entry.is_dir()]
        homes = {os.path.realpath(link.path): link.name for link in links}
        # A link to a folder inside the project, or above it, is only another name for that.
        self._homes = {
            home: name
            for home, name in homes.items()
            if not _under(home, self.root) and not _under(self.root, home)
        }
        self._folders: dict[str, str] = {}

    def spell(self, path: str) -> str:
        """A path, absolute or from the root, in the project's spelling.

        A link inside the project keeps its name. A file outside keeps the path that it was given.
        """
        whole = os.path.join(self.root, path)
        folder, name = os.path.split(whole.rstrip(os.sep) or whole)
        if name in (os.curdir, os.pardir, "") or os.path.isdir(whole):
            return self.spell_folder(whole)
        folder = self.spell_folder(folder)
        return name if folder == os.curdir else f"{folder.rstrip('/')}/{name}"

    def spell_folder(self, folder: str) -> str:
        """`spell`, for the absolute path of a folder."""
        if folder not in self._folders:
            self._folders[folder] = self._folder(folder)
        return self._folders[folder]

    def _folder(self, folder: str) -> str:
        real, plain = os.path.realpath(folder), os.path.normpath(folder)
        if os.path.realpath(plain) != real:  # ".." after a link
            plain = real
        outputs = [os.path.realpath(os.path.join(self.root, name)) for name in ("build", "figs")]
        if _under(plain, self.root) and not any(_under(real, each) for each in outputs):
            return _relative(plain, self.root)
        for home, name in [(self.root, ""), *self._homes.items()]:
            if _under(real, home):
                inside = os.path.join(name, _relative(real, home))
                return os.path.normpath(inside).replace("\\", "/")
        return _relative(plain, self.root) if _under(folder, self.root) else plain


def is_inside(spelled: str) -> bool:
    """Whether a spelled path lies in the project."""
    return not os.path.isabs(spelled) and spelled.partition("/")[0] != os.pardir


def is_output(spelled: str) -> bool:
    """Whether a spelled path lies where builds write."""
    return spelled.startswith(("build/", "figs/")) and os.pardir not in spelled.split("/")


def _under(path: str, folder: str) -> bool:
    return os.path.join(path, "").startswith(os.path.join(folder, ""))


def _relative(path: str, folder: str) -> str:
    return os.path.relpath(path, folder).replace(os.sep, "/")
