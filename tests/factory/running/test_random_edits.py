"""After any edit, a build gives what a build from nothing gives.

HELICOID_EDITS sets how many edits are tried, and HELICOID_EDITS_SEED which.
"""

import os
import random
import shutil

from projects import HEAD, Project, needs_sh

EDITS = int(os.environ.get("HELICOID_EDITS", 12))
SEED = int(os.environ.get("HELICOID_EDITS_SEED", 0))
SCRIPT = """
import glob, os, sys
sys.path.append("common")
import helper, package
def read(path):
    return open(path).read() if os.path.exists(path) else "none"
seen = [{constant}, helper.K, package.K, os.getenv("GAIN"), read("params.txt"), sys.argv[1:-2]]
seen += [read(path) for path in sorted(glob.glob("data/*.txt"))] + [read("{peek}")]
seen += [read(os.path.realpath("latest") + "/k.txt")]
open(sys.argv[-1], "w").write(repr(seen))
"""
STEPS = {
    "a": 'env.Flow("{name}", None, "a.py {n}")',
    "b": 'env.Run("{name}.h5", "b.py", "python $SOURCE {n} -o $TARGET")',
    "c": 'env.Run("{name}.h5", None, "(echo {n} $LEVEL; cat named; cat data/*) | sort > $TARGET")',
    "f": 'env.Run("{name}.h5", None, "sh tool.sh {n} > $TARGET", reads=SEEN)',
    "g": 'env.Run("{name}", None, "cp -r runs $TARGET && echo {n} > $TARGET/n")',
    "h": 'env.Run("{name}", None, "ln -s named in; (echo {n}; cat in) > $TARGET; rm in")',
    "r": 'Default(env.Command("#ruled.txt", "#kept", "(echo {n}; cat $SOURCE) > $TARGET"))',
    "s": 'Default(env.Command("#late.txt", "#build/one/d.h5", "(echo {n}; cat $SOURCE) >$TARGET"))',
    "d": 'env.Run("{name}.h5", None, "cat build/one/a.h5 > $TARGET; echo {n} >> $TARGET")',
}
SHELL_SCRIPT = "echo {constant} $1; cd latest && cat k.txt; cat ../../{peek} || echo none"
# Without strace, what a shell script reads must be declared.
UNSEEN = ["../../tool.sh", "../../latest", "../../ruled.txt", "../../named"]
FILES = ["chapters/one/helper.py", "common/helper.py", "common/package/core.py", "params.txt"]
FILES += ["named", "data/1.txt", "data/2.txt", "data/3.txt", "runs/0/k.txt", "runs/1/k.txt"]


class Editor:
    """Each edit keeps the file's size and time stamp where it can, to hide itself."""

    def __init__(self, folder, seed):
        self.project, self.random = Project(folder), random.Random(seed)
        self.project.settings.pop("PYTHONDONTWRITEBYTECODE", None)
        self.declared = UNSEEN if self.project.settings.get("HELICOID_STRACE") == "0" else []
        self.steps = {kind: {"name": kind, "n": 0} for kind in STEPS}
        self.save("common/package/__init__.py", "from .core import K")
        for name in FILES[1:6] + FILES[-2:]:
            self.save(name, "K = 0\n")
        self.save("kept", "0")
        self.script("a.py")
        self.script("b.py")
        self.shell_script()
        self.link()
        self.declare()

    def save(self, name, text):
        self.project.write(name, text)
        os.utime(self.project.folder / name, (1e9, 1e9))

    def script(self, name):
        peek = self.random.choice(["nothing", "build/one/c.h5", "build/one/e.h5", "ruled.txt"])
        self.save(f"chapters/one/{name}", SCRIPT.format(constant=self.digit(), peek=peek))

    def shell_script(self):
        peek = self.random.choice(["named", "ruled.txt"])
        self.save("tool.sh", SHELL_SCRIPT.format(constant=self.digit(), peek=peek))

    def link(self):
        (self.project.folder / "latest").unlink(missing_ok=True)
        (self.project.folder / "latest").symlink_to(f"runs/{self.random.randrange(2)}")

    def declare(self):
        lines = [STEPS[kind].format(**step) for kind, step in self.steps.items() if step["name"]]
        self.random.shuffle(lines)
        self.save("chapters/one/SConscript", f"{HEAD}SEEN = {self.declared}\n" + "\n".join(lines))

    def digit(self):
        return self.random.randrange(3)  # few values, so that edits are often undone

    def edit(self):
        choose, folder = self.random.choice, self.project.folder
        kinds = ["script", "shell", "link", "delete", "rename", "variable", "step", "output"]
        kind = choose([*["write"] * 5, *kinds])
        files = [folder / name for name in FILES if (folder / name).exists()]
        if kind == "write":
            self.save(choose([*FILES, "kept"]), f"K = {self.digit()}\n")
        elif kind == "script":
            self.script(choose(["a.py", "b.py"]))
        elif kind == "shell":
            self.shell_script()
        elif kind == "link":
            self.link()
        elif kind == "delete" and files:
            choose(files).unlink()
        elif kind == "rename" and files:
            choose(files).replace(folder / choose(FILES))
        elif kind == "variable":
            name, number = choose(["GAIN", "LEVEL"]), self.digit()
            self.project.settings.pop(name, None)
            self.project.settings |= {name: str(number)} if number else {}
        elif kind == "step":
            self.steps[choose(list(STEPS))]["n"] = self.digit()
            self.steps["c"]["name"] = choose(["c", "c", "e", None])
            self.declare()
        elif outputs := products(folder):
            choose([os.unlink, lambda path: path.write_text("by hand")])(choose(outputs))
        return kind


def products(folder):
    return sorted(path for path in (folder / "build/one").rglob("*") if path.is_file())


def outcome(project, *settings):
    build = project.start("-k", *settings)
    build.communicate(timeout=300)
    made = [*products(project.folder), *project.folder.glob("late.txt")]
    return build.returncode, {path.relative_to(project.folder): path.read_bytes() for path in made}


@needs_sh
def test_incremental_equals_clean(tmp_path, either_way):
    editor, passed, seen = Editor(tmp_path / "edited", SEED), 0, set()
    clean = Project(tmp_path / "clean")
    outcome(editor.project)
    for number in range(EDITS):
        kind = editor.edit()
        shutil.rmtree(clean.folder)
        fresh = shutil.ignore_patterns("build", "__pycache__", "ruled.txt", "late.txt")
        shutil.copytree(editor.project.folder, clean.folder, symlinks=True, ignore=fresh)
        clean.settings = editor.project.settings
        cached = [f"cache={tmp_path / 'cache'}"] if number % 3 == 2 else []
        status, made = outcome(editor.project, *cached, f"workers={int(number % 4 == 0)}")
        expected_status, expected = outcome(clean, "workers=0")
        if status:  # a failed build leaves alone the old products that come after the failure
            made = {name: content for name, content in made.items() if name in expected}
        assert (status, made) == (expected_status, expected), f"edit {number}, {kind}"
        passed += not status
        seen.add(repr(sorted(made.items())))
    print(f"{EDITS} edits; {passed} builds passed; {len(seen)} different sets of outputs")
    assert passed >= EDITS / 4
    assert len(seen) >= EDITS / 4
