import asyncio
import contextlib

import pytest
from rich.cells import cell_len

from kb.tui.app import CalqueApp


class User:
    """Acts, and then waits until the workers have answered."""

    def __init__(self, pilot):
        self.pilot, self.app, self.base = pilot, pilot.app, pilot.app.base

    @property
    def view(self):
        return self.app.view

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def sees(self):
        return "\n".join(self.lines)

    @property
    def told(self):
        """The newest toast, which the screen may have wrapped."""
        return list(self.app._notifications)[-1].message

    async def settle(self):
        quiet = 0
        while quiet < 2:
            await self.pilot.pause(0.002)
            nodes = [self.app, *self.app.screen.walk_children(with_self=True)]
            quiet = 0 if self.app.workers or any(node.message_queue_size for node in nodes) else quiet + 1

    async def press(self, *keys):
        for key in keys:
            self.app.simulate_key(key)
            await self.settle()

    async def type(self, text):
        self.app.focused.value = text
        await self.settle()

    async def submit(self, text):
        await self.type(text)
        await self.press("enter")

    async def until(self, text):
        """For what follows a timer, which `settle` does not wait for."""
        async with asyncio.timeout(60):
            while text not in self.sees:
                await self.pilot.pause(0.05)
        await self.settle()

    async def click(self, text, times=1):
        y, line = next((y, line) for y, line in enumerate(self.lines) if text in line)
        await self.pilot.click(offset=(cell_len(line[: line.index(text)]), y), times=times)
        await self.settle()

    async def query(self, sql):
        self.view.editor.text = sql
        await self.press("ctrl+r")


@pytest.fixture
def driving():
    """Run an application at some size, and give its `User`."""

    @contextlib.asynccontextmanager
    async def drive(app, size=(80, 24)):
        app.animation_level = "none"
        with app.base:
            async with app.run_test(size=size, notifications=True) as pilot:
                user = User(pilot)
                await user.settle()
                yield user

    return drive


@pytest.fixture
def browsing(driving):
    return lambda path, size=(140, 40): driving(CalqueApp(path), size)
