"""The kernel and the cell magic, through a real Jupyter client."""

from contextlib import contextmanager

from helpers import command
from jupyter_client.manager import start_new_kernel

PROGRAM = 'all 9\nset y = t^2\nlinreg y\n# constant\ngraph\n# y\ndisp "done"'


@contextmanager
def kernel(name):
    manager, client = start_new_kernel(kernel_name=name, startup_timeout=120)

    def execute(code):
        outputs = []
        reply = client.execute_interactive(
            code, timeout=120, output_hook=lambda m: outputs.append(m["content"])
        )
        shown = {kind: text for output in outputs for kind, text in output.get("data", {}).items()}
        return reply["content"], shown, "".join(output.get("text", "") for output in outputs)

    try:
        yield client, execute
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_the_kernel(tmp_path, monkeypatch):
    assert command("kernel", "--prefix", tmp_path).returncode == 0
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share" / "jupyter"))
    with kernel("ratslite") as (client, execute):
        reply, shown, text = execute(PROGRAM)
        assert (reply["status"], text) == ("ok", "done\n")
        assert "<table>" in shown["text/html"]
        assert shown["image/png"].startswith("iVBOR")
        assert execute("stats z")[0]["ename"] == "UnknownNameError"
        assert execute("disp %nobs")[2] == "9\n"
        assert client.complete("linr", reply=True, timeout=60)["content"]["matches"] == ["linreg"]
        assert client.inspect("linreg", reply=True, timeout=60)["content"]["found"]


def test_the_cell_magic(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    with kernel("python3") as (_, execute):
        execute("%load_ext ratslite\nimport pandas\nframe = pandas.DataFrame({'z': [1.0, 5.0]})")
        assert {"text/html", "image/png"} <= set(execute("%%rats\n" + PROGRAM)[1])
        execute("%%rats --data frame --out r\nstats(noprint) z")
        assert execute("print(r['%mean'], r.on_calendar.y[3])")[2] == "3.0 9.0\n"
        reply, _, text = execute("%%rats\ndisp nothing")
        assert (reply["status"], "NOTHING" in text) == ("error", True)
