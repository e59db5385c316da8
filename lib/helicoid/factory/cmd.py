"""The lines of `env.Run` on Windows, whose shell is cmd.exe."""

import os
import re
import shlex
from collections.abc import Sequence

from helicoid.factory.steps import PLACEHOLDER, files_for

IS_THE_SHELL = os.name == "nt"
TOKEN = re.compile(r'[<>|&]+|[()]|(?:"[^"]*"?|\^.?|[^\s<>|&()"^])+')
# An f-string quotes a product's path for a POSIX shell, if it has odd characters.
QUOTED_PRODUCT = re.compile(r"""(?<![^\s<>=])'build/(?:[^']|'"'"')*'(?![^\s<>|&])""")
# Quotes do not keep %name% from being replaced. An empty part of a variable after each % does.
PERCENT = "%%cd:~,%"
VARIABLE = re.compile(r"%(\w+)[%:]")


def substitute(line: str, sources: Sequence[str], targets: Sequence[str]) -> str:
    """Put paths in place of $SOURCE and its kin.

    A path that is a word of its own gets backslashes, as `copy` and `type` need. Inside a longer
    quoted text, such as Python's code, it keeps its slashes.
    """

    def paths(match: re.Match[str]) -> str:
        before, after = line[: match.start()], line[match.end() :]
        is_product, in_quotes = match[0][0] == "'", before.count('"') % 2
        if is_product and in_quotes:
            return match[0]
        files = shlex.split(match[0]) if is_product else files_for(match, sources, targets)
        if not in_quotes:
            return " ".join(_quoted(file.replace("/", "\\")) for file in files)
        text = " ".join(files).replace("%", PERCENT)
        return text.replace("/", "\\") if before[-1:] == after[:1] == '"' else text

    return re.sub(f"{PLACEHOLDER.pattern}|{QUOTED_PRODUCT.pattern}", paths, line)


def _quoted(path: str) -> str:
    return path if re.fullmatch(r"[\w.:\\-]+", path) else f'"{path.replace("%", PERCENT)}"'


def tokens(line: str) -> list[str]:
    """The words and the operators of a line, with the project's slashes."""
    bare = (re.sub(r'"([^"]*)"?|\^(.?)', r"\1\2", token) for token in TOKEN.findall(line))
    return [token.replace("\\", "/").replace(PERCENT, "%") for token in bare]


def commands(line: str) -> list[str]:
    """The shell's command for each part of a plain pipeline, or else one for the whole line.

    cmd.exe tells only how a pipeline's last command ended, so the build runs them one by one.
    """
    found = list(TOKEN.finditer(line))
    plain = not any(token[0] in ("&", "&&", "||", "(") for token in found)
    pipes = [token.start() for token in found if plain and token[0] == "|"]
    parts = (line[start + 1 : end] for start, end in zip([-1, *pipes], [*pipes, None], strict=True))
    shell = os.environ.get("COMSPEC", "cmd.exe")
    return [f'"{shell}" /d /e:on /v:off /s /c "{part.strip()}"' for part in parts]
