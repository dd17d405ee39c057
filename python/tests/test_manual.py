"""The package's page of the manual, its docstring and the tutorial's search are run."""

import contextlib
import doctest
import os
import re
import signal
import socket
import subprocess

import sdmm
from lab import COMMAND, ROOT


def test_the_page(lab, tmp_path, monkeypatch):
    (tmp_path / "lab").symlink_to(lab.folder)
    monkeypatch.chdir(tmp_path)
    page, names = (ROOT / "docs/python.md").read_text(), {}
    blocks = re.findall(r"^```(python|pycon)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert {language for language, _ in blocks} == {"python", "pycon"}
    for language, text in blocks:
        if language == "python":
            exec(text, names)  # noqa: S102
            continue
        session = doctest.DocTestParser().get_doctest(text, names, "python.md", None, 0)
        failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session)
        assert tried and not failed


def test_the_docstring():
    failed, tried = doctest.testmod(sdmm)
    assert tried and not failed


def test_the_tutorials_cluster_and_search(tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text()
    install, *blocks = re.findall(r"^```sh\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert install.startswith("cargo install")
    # Fewer embeddings, since this build is not optimised, and ports that are free.
    text = "".join(blocks).replace("100_000", "5_000")
    text = text.replace("sleep 1", "until sdmm cluster status lab/client.toml; do :; done")
    with contextlib.ExitStack() as held:
        for port in range(7001, 7005):
            free = held.enter_context(socket.create_server(("127.0.0.1", 0)))
            text = text.replace(f":{port}", f":{free.getsockname()[1]}")
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    environment = os.environ | {"PATH": f"{COMMAND.parent}:{os.environ['PATH']}"}
    with (log := tmp_path / "log").open("w") as out:
        shell = subprocess.Popen(
            ["sh", "-ec", text],
            cwd=tmp_path,
            env=environment,
            stdout=out,
            stderr=out,
            start_new_session=True,
        )
    try:
        assert shell.wait(timeout=120) == 0, log.read_text()
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)
    said = log.read_text()
    assert "[4711 " in said and "missing: worker 2" in said and "dropped the shares" in said
