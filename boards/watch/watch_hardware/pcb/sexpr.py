"""KiCad's files are nested lists, each of which starts with a keyword."""

from pathlib import Path
from typing import Any

import sexpdata


class Node:
    def __init__(self, items: list[Any]) -> None:
        self.keyword = str(items[0])
        self.values: list[Any] = [item for item in items[1:] if not isinstance(item, list)]
        self.children = [Node(item) for item in items[1:] if isinstance(item, list)]

    @classmethod
    def read(cls, path: Path) -> "Node":
        return cls(sexpdata.loads(path.read_text("utf-8"), nil=None, true=None))

    def all(self, *keywords: str) -> "list[Node]":
        return [child for child in self.children if child.keyword in keywords]

    def one(self, keyword: str) -> "Node":
        return self.all(keyword)[0]

    def text(self, keyword: str) -> str:
        """The last value of that child, or nothing if there is no such child."""
        return str(self.one(keyword).values[-1]) if self.all(keyword) else ""

    def has(self, flag: str) -> bool:
        return flag in map(str, self.values)
