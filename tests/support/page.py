"""The web view in a browser, as a person sees and works it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from selenium.webdriver import ActionChains, Keys

from harness import wait_for
from web_harness import Web

FIND = "return document.querySelector(arguments[0])"
REACH = ("const found = document.querySelector(arguments[0]);"
         "found?.scrollIntoView({block: 'center'});"
         "return found?.checkVisibility() && found")


class Page:
    def __init__(self, browser: Any) -> None:
        self.browser = browser

    def open(self, web: Web, url: str | None = None) -> None:
        self.browser.get(url or web.url)
        self.wait_text("#link", "Locked" if web.daemon.token else "Live")
        self.find("#token" if web.daemon.token else "main:not([hidden])")

    def forget(self) -> None:
        """From here on it is a browser that has not seen the page."""
        self.browser.execute_script("localStorage.clear()")

    def wait_element(self, script: str, selector: str) -> Any:
        def look() -> object:
            return self.browser.execute_script(script, selector)

        return wait_for(look, selector)

    def find(self, selector: str) -> Any:
        return self.wait_element(FIND, selector)

    def click(self, selector: str) -> None:
        self.wait_element(REACH, selector).click()

    def text(self, selector: str) -> str:
        """Of all that match and can be seen."""
        return str(self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".filter((e) => e.checkVisibility()).map((e) => e.innerText).join('\\n')", selector))

    def wait_text(self, selector: str, words: str) -> None:
        wait_for(lambda: words in self.text(selector), lambda: (words, self.text(selector)))

    def wait_panel(self, panel: str, *rows: str) -> None:
        def shown() -> list[str]:
            label = self.browser.execute_script(
                "return document.querySelector(arguments[0])?.ariaLabel", f"{panel} svg")
            return [row.rstrip() for row in (label or "").splitlines()][:len(rows)]

        wait_for(lambda: shown() == list(rows), shown)

    def row(self, number: int) -> Any:
        return self.find(f"[aria-label='Row {number}']")

    def type(self, selector: str, text: str) -> None:
        """In place of what is there."""
        self.find(selector).send_keys(Keys.CONTROL + "a" + Keys.NULL, Keys.DELETE, text)

    def type_row(self, number: int, text: str) -> None:
        self.type(f"[aria-label='Row {number}']", text)

    def press(self, *keys: str) -> None:
        untyped: Any = ActionChains
        untyped(self.browser).send_keys(*keys).perform()

    def hold_enter(self, repeats: int = 15) -> None:
        key = {"key": "Enter", "code": "Enter", "windowsVirtualKeyCode": 13}
        for count in range(repeats):
            self.browser.execute_cdp_cmd("Input.dispatchKeyEvent", key | {
                "type": "keyDown", "text": "\r", "autoRepeat": count > 0})
        self.browser.execute_cdp_cmd("Input.dispatchKeyEvent", key | {"type": "keyUp"})

    def is_dimmed(self, selector: str) -> bool:
        return float(self.find(selector).value_of_css_property("opacity")) < 1

    def tab_to(self, selector: str) -> None:
        target = self.find(selector)
        for _ in range(60):
            if self.browser.switch_to.active_element == target:
                return
            self.press(Keys.TAB)
        raise AssertionError(f"the keyboard does not reach {selector}")

    def tick(self, *names: str) -> None:
        for name in names:
            self.click(f"#values input[aria-label='{name}']")

    def save(self) -> None:
        self.click("#save")
        wait_for(lambda: self.text("#draft-state") == "saved", lambda: self.text("#editor"))


def tick_and_save(browser: Any, url: str, names: Iterable[str]) -> None:
    """Makes a page of announced sensors, each named like "Hall Temperature"."""
    page = Page(browser)
    browser.get(url)
    page.tick(*names)
    page.save()
