"""The page's section on an update: what became of each row, and every change with the rules that forced it."""

from collections.abc import Iterable
from html import escape

from sammy_fide.model.result import Update
from sammy_fide.model.text import printable
from sammy_fide.wording import reasons, tally


def changes_section(update: Update, with_new_labels: bool) -> str:
    """Without `with_new_labels`, the new rows get their names only after the page is written."""
    lists = {
        "Features that are new in the model": update.added_features,
        "Features that are gone from the model": update.removed_features,
        "Unchanged rows": update.unchanged,
        "New rows": update.new if with_new_labels else (),
        "Retired rows": update.retired,
    }
    parts = [f"<p>{escape(tally(update))}</p>"]
    if update.changed:
        lines = "".join(
            f"<tr><th>{_text(change.label)}</th><td>{escape(features)}</td>"
            f"<td>{'<br>'.join(map(escape, rules))}</td></tr>"
            for change in update.changed
            for features, rules in reasons(change)
        )
        head = "<tr><th>Changed row</th><th>Features</th><th>Forced by</th></tr>"
        parts.append(f'<div class="scrolling"><table><thead>{head}</thead><tbody>{lines}</tbody></table></div>')
    parts += [
        f"<details><summary>{title}: {len(names):,}</summary><ul>{_items(names)}</ul></details>"
        for title, names in lists.items()
        if names
    ]
    return f'<section id="changes"><h2>What changed</h2>{"".join(parts)}</section>'


def _items(names: Iterable[str]) -> str:
    return "".join(f"<li>{_text(name)}</li>" for name in names)


def _text(name: str) -> str:
    return escape(printable(name))
