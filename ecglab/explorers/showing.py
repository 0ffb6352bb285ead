"""Putting an explorer on the page, with or without a front end, and freeing it when its cell is run again."""

import base64
from typing import TYPE_CHECKING, Any

from ecglab import notebook
from ecglab.explorers.scene import WIDTH

if TYPE_CHECKING:
    from ecglab.explorers.frame import Explorer

#: Per notebook cell: the request that last ran it, and the explorers that it made.
_by_cell: dict[str, tuple[str, list["Explorer"]]] = {}

STILL_CAPTION = "This is a saved picture. Run the cell to make it live."
#: A front end that reopens a notebook without its kernel prints an error where the widget was.
HIDE_DEAD_WIDGET = (
    "<style>.jp-OutputArea-child:has(+ .jp-OutputArea-child .ecglab-still):not(:has(.ecglab-explorer))"
    ":has([data-mime-type*=widget-view]){display:none}</style>"
)
#: Notebook 7 takes the arrow keys for itself, unless the focused element asks it not to.
FREE_ARROW_KEYS = """<script>window.ecglabKeys ??= !window.addEventListener("keydown", (event) => {
  if (event.target.matches?.(".ecglab-explorer *"))
    event.target.toggleAttribute("data-lm-suppress-shortcuts", event.key.startsWith("Arrow"));
}, true)</script>"""


def register(explorer: "Explorer") -> None:
    """Close the explorers that an earlier run of this cell made. Their output is gone, but not their memory."""
    running = notebook.kernel()
    request: dict[str, Any] = running.get_parent() if running else {}
    if request.get("header", {}).get("msg_type") != "execute_request":
        return
    cell = request.get("metadata", {}).get("cellId") or request["content"]["code"]
    run, earlier = _by_cell.get(cell, ("", []))
    if run != request["header"]["msg_id"]:
        for old in earlier:
            old.close()
        _by_cell[cell] = (request["header"]["msg_id"], [])
    _by_cell[cell][1].append(explorer)


def display(explorer: "Explorer") -> None:
    """The widget for a live front end, and a picture for every other reader."""
    from IPython.display import display as publish

    if "panel" not in vars(explorer):
        print("This explorer is closed. Run the cell that made it again.")
        return
    text = f"ecglab.explore.{explorer.name}: {explorer.status}"
    picture = base64.b64encode(explorer.stage.png(1)).decode()
    bundle: dict[str, Any] = {"text/plain": text}
    if not notebook.is_grading():
        bundle["application/vnd.jupyter.widget-view+json"] = explorer.widget._repr_mimebundle_()[
            "application/vnd.jupyter.widget-view+json"
        ]
    if not notebook.has_reader():
        publish({**bundle, "image/png": picture}, raw=True)
        return
    publish(bundle, raw=True)
    # Widgets are not saved with a notebook, but this is. The live explorer's style sheet hides it.
    caption = notebook.prose(f"{explorer.status} {STILL_CAPTION}")
    source = f"data:image/png;base64,{picture}"
    image = f'<img alt="The {explorer.name} explorer" width="{WIDTH}" style="max-width:100%" src="{source}">'
    body = f"{HIDE_DEAD_WIDGET}{FREE_ARROW_KEYS}{image}<p><i>{caption}</i></p>"
    still = f'<div class="ecglab-still tex2jax_ignore mathjax_ignore">{body}</div>'
    publish({"text/plain": STILL_CAPTION, "text/html": still}, raw=True)
