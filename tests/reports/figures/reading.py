"""Reading a finished SVG back, as a viewer would."""

import re
from itertools import combinations
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
from matplotlib.path import Path

from sapengine.reports.figures.text import text_width

SVG = "{http://www.w3.org/2000/svg}"
AWKWARD = "_$x^2$ <b>&\x00\x1b\u202e\uffff安慰剂"
AWKWARD_SHOWN = "_$x^2$ <b>&\ufffd\ufffd\ufffd\ufffd安慰剂"


class Written(NamedTuple):
    text: str
    x: float
    y: float
    corners: np.ndarray


def polygon(corners):
    points = np.append(corners, corners[0])
    return Path(np.column_stack([points.real, points.imag]), closed=True)


def meet(first, second):
    near = abs(first.mean() - second.mean()) < abs(first - first.mean()).max() + abs(second - second.mean()).max()
    return near and polygon(first).intersects_path(polygon(second), filled=True)


def written(picture):
    found = []
    for element in ElementTree.fromstring(picture.svg).iter(f"{SVG}text"):
        style, transform = element.get("style"), element.get("transform")
        size = float(re.search(r"([\d.]+)px", style)[1])
        x, y = float(element.get("x")), float(element.get("y"))
        turn = np.exp(1j * np.radians(float(re.search(r"rotate\((\S+)", transform)[1])))
        width = text_width(element.text, size)
        left = -width * (0.5 if "anchor: middle" in style else 1 if "anchor: end" in style else 0)
        box = left + np.array([0.15j * size, width + 0.15j * size, width - 0.76j * size, -0.76j * size])
        found.append(Written(element.text, x, y, complex(x, y) + turn * box))
    return found


def texts(picture):
    return [item.text for item in written(picture)]


def place(picture, text):
    (item,) = (item for item in written(picture) if item.text == text)
    return item


def marks(picture, colour):
    """Where the markers filled with a colour are, the legend's among them."""
    uses = ElementTree.fromstring(picture.svg).iter(f"{SVG}use")
    return [(float(use.get("x")), float(use.get("y"))) for use in uses if f"fill: {colour}" in use.get("style", "")]


def assert_legible(picture):
    """It fits the page, no line has an empty dash pattern, and every text is inside it and clear of every other."""
    _, _, width, height = map(float, ElementTree.fromstring(picture.svg).get("viewBox").split())
    assert picture.width <= 6.3
    assert abs(picture.width / picture.height * height / width - 1) < 0.01
    assert not re.search(r"stroke-dasharray: *(0?;|0?\")", picture.svg)
    items = written(picture)
    for item in items:
        assert 0 <= item.corners.real.min() <= item.corners.real.max() <= width, item.text
        assert 0 <= item.corners.imag.min() <= item.corners.imag.max() <= height, item.text
    for first, second in combinations(items, 2):
        assert not meet(first.corners, second.corners), (first.text, second.text)
