"""What the README and the manual name is there."""

import re
import unittest
from pathlib import Path

README = Path("README.md")
PAGES = sorted(Path("docs").glob("*.md"))
FOLDERS = "bench|cli|cmake|core|docs|examples|firmware|host|include|packaging|tests|tools|web|zephyr"
# Not share/man and the like, which only an installation has.
PATH = re.compile(rf"(?<![\w/.$-])(?:{FOLDERS}|share/(?:aml|wireshark))/[\w./*-]*[\w/*]")


def text(path):
    return path.read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"^```.*?^```", "", text(page), flags=re.M | re.S)


def links(page):
    return re.findall(r"\]\(([^)]+)\)", prose(page))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def layers():
    """Each folder of host/ and core/, with its line in the picture."""
    picture = re.search(r"```(.*?)```", text(Path("docs/architecture.md")), re.S)[1]
    lines, top = {}, None
    for number, line in enumerate(picture.splitlines()):
        names = re.findall(r"(\w+)/", re.match(r" *(\w+/ +)*", line)[0])
        if re.match(r"\w", line):
            top = names[0]
        elif re.match(r"  \w", line):
            lines |= {Path(top, name): number for name in names}
    return lines


class Links(unittest.TestCase):
    def test_links_lead_to_files_and_headings(self):
        for page in [README, *PAGES]:
            for link in links(page):
                with self.subTest(page=page, link=link):
                    name, _, anchor = link.partition("#")
                    target = page.parent / name if name else page
                    self.assertTrue("://" in link or target.exists())
                    if anchor and "://" not in link:
                        self.assertIn(anchor, anchors(target))

    def test_files_that_are_named_exist(self):
        for page in [README, *PAGES]:
            headers = re.findall(r"<(iolab/\w+\.h)>", text(page))
            for name in PATH.findall(text(page)) + [f"include/{header}" for header in headers]:
                with self.subTest(page=page, name=name):
                    self.assertTrue(any(Path().glob(name)))

    def test_the_readme_lists_every_page(self):
        listed = re.findall(r"^\| \[.*?\]\((.*?)\)", text(README), re.M)
        self.assertCountEqual(map(Path, listed), PAGES)


class Architecture(unittest.TestCase):
    def test_the_picture_has_every_folder(self):
        folders = [path for top in ("core", "host") for path in Path(top).iterdir() if path.is_dir()]
        self.assertCountEqual(layers(), folders)

    def test_private_headers_are_included_only_from_above(self):
        lines = layers()
        for folder, line in lines.items():
            for source in folder.rglob("*.[ch]"):
                for used in map(Path, re.findall(r'#include "(\w+/\w+)/', text(source))):
                    self.assertTrue(used == folder or lines[used] > line, f"{source} uses {used}")


unittest.main()
