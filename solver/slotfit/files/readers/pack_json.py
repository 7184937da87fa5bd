"""Reads the input of `slotfit pack`: {"items": […], "bins": […]}."""

from pathlib import Path

from slotfit.base.errors import InputError, located, show, suggest
from slotfit.files.json_text import load_json
from slotfit.files.text import source_name
from slotfit.instance.file_content import check_version
from slotfit.instance.pack_instance import PackInstance

_EXAMPLE = '{"items": [5, 4, 3], "bins": [7]}'


def read_packing_task(path: str | Path) -> PackInstance:
    data = load_json(path)
    with located(source_name(path)):
        if not isinstance(data, dict):
            raise InputError(f"{show(data)} is not an object; give one such as {_EXAMPLE}")
        check_version(data)
        if "jobs" in data and "items" not in data:
            raise InputError(
                f"it has jobs, not items; use `slotfit solve`, or give a file such as {_EXAMPLE}"
            )
        for key in data:
            if key not in ("items", "bins", "format_version"):
                raise InputError(f"the key {show(key)} is unknown; {suggest(key, ['items', 'bins'])}")
        for key in ("items", "bins"):
            if key not in data:
                raise InputError(f"the key {key!r} is missing; give a file such as {_EXAMPLE}")
        return PackInstance.of(data["items"], data["bins"])
