"""Reading commands: the stages of a pipeline, and the words of a shell line."""

import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from helicoid.factory import cmd
from helicoid.factory.steps import PLACEHOLDER, FactoryError, Step, substitute
from helicoid.programs.machinery.topics import subcommands

STAGE = re.compile(r"""(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^|])+""")
# Most stages have only bare words and single quotes, and shlex is slow.
SIMPLE_WORD = re.compile(r"""(?:'[^']*'|[^ \t\r\n'"\\]+)+""")
OPTION = re.compile("--?[a-z]+(-|$)")


def pipeline(
    command: str, sources: Sequence[str], targets: list[str], locate: Callable[[str], str]
) -> Step:
    """The step for "program options | script.py options | ...". `locate` finds a script.

    Sources that the command does not name are the first stage's inputs, in the place of a `-` if
    it has one. The last stage writes the first target.
    """
    stages = _split_stages(substitute(command, sources, targets))
    named = {word for stage in stages for word in stage}
    first = stages[0]
    inputs = next((i for i, word in enumerate(first) if OPTION.match(word)), len(first))
    # Unless placeholders put the sources elsewhere, one that an option names is an input too.
    placed = named if PLACEHOLDER.search(command) else set(first[:inputs])
    place = slice(first.index("-"), first.index("-") + 1) if "-" in first else slice(inputs, inputs)
    placed |= {each for each in sources if any(word.startswith(f"{each}/") for word in named)}
    first[place] = [source for source in sources if source not in placed]
    if targets[0] not in named:
        stages[-1] += ["-o", targets[0]]
    scripts = []
    for stage in stages:
        if stage[0].endswith(".py"):
            stage[:1] = ["python", locate(stage[0])]
            scripts.append(stage[1])
        elif stage[0] in subcommands():
            stage.insert(0, "helicoid")
        else:
            raise FactoryError(
                f"{stage[0]!r} is neither a helicoid command nor a .py script; env.Run takes any "
                "other command"
            )
    return Step(targets, [*sources, *scripts], stages)


def _split_stages(command: str) -> list[list[str]]:
    stages = []
    for text in STAGE.findall(command):
        try:
            stages.append(_split(text))
        except ValueError as error:
            raise FactoryError(f"{error} in: {command}") from None
    if not stages or not all(stages):
        raise FactoryError(f"a stage is empty in: {command!r}")
    return stages


def _split(text: str) -> list[str]:
    if '"' in text or "\\" in text or text.count("'") % 2:
        return shlex.split(text)
    return [word.replace("'", "") for word in SIMPLE_WORD.findall(text)]


@dataclass
class Words:
    """What a command may name."""

    paths: list[str] = field(default_factory=list)
    programs: list[str] = field(default_factory=list)


def words_of(step: Step) -> Words:
    """The words of a step's command that may be inputs. What our programs read is seen anyway."""
    if not step.shell:
        given = [word for stage in step.stages if stage[0] == "python" for word in stage[2:]]
        return Words(_with_values(given))
    words = Words()
    folders, last = [""], ";"
    for word in tokens(step.shell):
        if last == "cd":
            folders.append(f"{word}/")
        elif last[-1] != ">" and word.strip("();<>|&"):
            inner = [word, *tokens(word)] if " " in word else [word]  # as in sh -c '...'
            words.paths += [folder + each for each in _with_values(inner) for folder in folders]
            if last in (";", "|", "&&", "||", "(") and re.fullmatch(r"[\w.+-]+", word):
                words.programs.append(word)
        last = word or " "
    return words


def tokens(line: str) -> list[str]:
    """The words and the operators of a shell line."""
    if cmd.IS_THE_SHELL:
        return cmd.tokens(line)
    lexer = shlex.shlex(line.replace("`", " ; "), posix=True, punctuation_chars=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    try:
        return list(lexer)
    except ValueError:
        return line.split()


def _with_values(words: Sequence[str]) -> list[str]:
    """The words, and the values of those like --file=name."""
    parts = (part for word in words for part in (word, word.partition("=")[2]))
    return [part for part in dict.fromkeys(parts) if part.strip("-") and "\n" not in part]
