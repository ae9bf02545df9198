"""What the eye and a screen reader get from a page."""

from axe_playwright_python.sync_playwright import Axe

_FAULTS = "(root) => axe.run(root, {resultTypes: ['violations']}).then((found) => found.violations)"


def serious_faults(page, root="html"):
    """By axe-core. Asked up to three times, as a widget gets its name a moment after it appears."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    for _ in range(3):
        faults = [
            f"{rule['id']}: {node['html'][:200]}"
            for rule in page.evaluate(_FAULTS, root)
            for node in rule["nodes"]
            if node["impact"] in ("serious", "critical")
        ]
        if not faults:
            break
        page.wait_for_timeout(400)
    return faults


def opacity(locator):
    """As the eye sees it, with that of every box around it."""
    return locator.evaluate(
        "(el) => { let seen = 1; for (; el; el = el.parentElement) seen *= getComputedStyle(el).opacity;"
        " return seen; }"
    )
