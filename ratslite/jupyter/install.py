"""Registers the kernel with Jupyter."""

import json
import sys
import tempfile
from pathlib import Path

from ratslite.data.disk import optional
from ratslite.errors import DataError


def install(prefix: str | None) -> str:
    optional("ipykernel", "the Jupyter kernel")
    from jupyter_client.kernelspec import KernelSpecManager

    # -P keeps the notebook's folder off the import path: programs never bring Python with them.
    command = [sys.executable, "-P", "-m", "ratslite.jupyter.kernel", "-f", "{connection_file}"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "ratslite"
        folder.mkdir()
        (folder / "kernel.json").write_text(
            json.dumps({"argv": command, "display_name": "RATS (ratslite)", "language": "rats"})
        )
        try:
            return KernelSpecManager().install_kernel_spec(
                str(folder), "ratslite", user=not prefix, prefix=prefix
            )
        except OSError as error:
            raise DataError(f"the kernel cannot be installed: {error}") from None
