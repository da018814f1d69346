"""Drives headless Chromium, as a person would use the console."""

import os
import shutil
import time

from selenium import webdriver
from selenium.common import exceptions
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from harness import wait_until

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1440,900"""
# What a browser makes ready in case it is wanted, at some cost in processor time.
UNWANTED = """WebUIOmniboxPopup WebUIOmniboxAimPopup PreloadTopChromeWebUI InitialWebUI
    SpareRendererForSitePerProcess BackForwardCache"""
# The page changes under the test's hands, as it does under a person's.
PASSING = (
    exceptions.StaleElementReferenceException,
    exceptions.ElementNotInteractableException,
    exceptions.ElementClickInterceptedException,
)
SHOWN = "[...document.querySelectorAll(arguments[0])].filter((e) => e.checkVisibility())"


def program(*names):
    found = [path for path in map(shutil.which, names) if path]
    assert found, f"{names[0]} is not on the PATH"
    return found[0]


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = program("chromium", "chromium-browser", "google-chrome")
        for flag in FLAGS.split() + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.add_argument("--disable-features=" + ",".join(UNWANTED.split()))
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(service=Service(program("chromedriver")), options=options)

    def open(self, server, fragment=""):
        self.driver.get(f"{server.url}/{fragment}")

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    @property
    def fragment(self):
        return self.run("return location.hash")

    def texts(self, selector):
        """Of the elements that can be seen."""
        return self.run(f"return {SHOWN}.map((e) => e.textContent)", selector)

    def rows(self, card):
        """The cells of the table in the card with this title."""
        script = f"return {SHOWN}.map((row) => [...row.cells].map((cell) => cell.textContent))"
        return self.run(script, f'[aria-label="{card}"] tbody tr')

    def until(self, condition):
        try:
            # Each look keeps three processes busy, so there are few of them.
            return wait_until(lambda: condition() or time.sleep(0.1))
        except AssertionError:
            raise AssertionError(self.run("return document.body.innerText")[:4000]) from None

    def see(self, selector, text=""):
        """Waits for an element that has the text in it, and returns it."""
        script = f"return {SHOWN}.find((e) => e.textContent.includes(arguments[1]))"
        return self.until(lambda: self.run(script, selector, text))

    def gone(self, selector):
        self.until(lambda: not self.texts(selector))

    def click(self, selector, text=""):
        def attempt():
            try:
                return self.see(selector, text).click() or True
            except PASSING:
                return False

        self.until(attempt)

    def type(self, selector, *keys):
        element = self.see(selector)
        element.clear()
        element.send_keys(*keys)

    def choose(self, selector, text):
        element = self.see(selector, text)
        options = element.find_elements(By.TAG_NAME, "option")
        next(option for option in options if text in option.text).click()

    def press(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def drop(self, *paths):
        """Drags files from outside the browser onto the middle of the page."""
        data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            event = {"type": kind, "x": 700, "y": 400, "data": data}
            self.driver.execute_cdp_cmd("Input.dispatchDragEvent", event)

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def prefer(self, scheme):
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})

    def complaints(self):
        """Script errors and breaches of the security policy. A refused call is neither."""
        return [
            entry["message"]
            for entry in self.driver.get_log("browser")
            if entry["level"] in ("SEVERE", "WARNING") and entry["source"] != "network"
        ]
