import re
import shlex

from harness import CliTest, main
from outside import BUILD, CMAKE, SOURCE, TANK, build, lasting_folder, run


class Installed(CliTest):
    @classmethod
    def setUpClass(cls):
        folder = lasting_folder()
        run(CMAKE, "--install", BUILD, "--prefix", folder / "first")
        cls.prefix = (folder / "first").rename(folder / "moved")
        (cls.shared,) = cls.prefix.rglob("libiolab.so")
        cls.lib = cls.shared.parent
        cls.examples = (cls.prefix / TANK).parent
        cls.headers = sorted(cls.prefix.glob("include/iolab/*.h"))

    def check_program(self, program, is_shared):
        self.assertEqual(run(program, self.prefix / TANK, LD_LIBRARY_PATH=self.lib), "iolab\n")
        self.assertEqual("[libiolab.so.0]" in run("readelf", "-d", program), is_shared)

    def pkg_config(self, *options):
        found = run("pkg-config", *options, "iolab", PKG_CONFIG_LIBDIR=self.lib / "pkgconfig")
        return shlex.split(found)

    def exported(self):
        return set(run("nm", "-D", "--defined-only", "--format=just-symbols", self.shared).split())

    def test_find_package(self):
        paths = f"-DCMAKE_PREFIX_PATH={self.prefix}", f"-DEXAMPLES={self.examples}"
        build("installed", self.scratch, *paths)
        self.check_program(self.scratch / "with_iolab", is_shared=True)
        self.check_program(self.scratch / "with_static", is_shared=False)
        run(self.scratch / "with_core")

    def test_pkg_config(self):
        program = self.scratch / "program"
        compile_it = ["cc", self.examples / "read_parameter.c", "-o", program]
        run(*compile_it, *self.pkg_config("--cflags", "--libs"))
        self.check_program(program, is_shared=True)

        every_function = [f"-u{name}" for name in self.exported()]
        flags = self.pkg_config("--cflags", "--libs", "--static")
        run(*compile_it, *every_function, self.lib / "libiolab.a", "-Wl,--as-needed", *flags)
        self.check_program(program, is_shared=False)

    def test_one_version_everywhere(self):
        source = self.file(
            "version.c",
            "#include <stdio.h>\n#include <iolab/version.h>\nint main(void) { printf("
            '"%d.%d.%d %s", IOL_VERSION_MAJOR, IOL_VERSION_MINOR, IOL_VERSION_PATCH, iol_version());}',
        )
        run("cc", source, "-o", self.scratch / "version", *self.pkg_config("--cflags", "--libs"))
        (version,) = self.pkg_config("--modversion")
        self.assertEqual(run(self.scratch / "version", LD_LIBRARY_PATH=self.lib), f"{version} {version}")
        self.assertEqual(run(self.prefix / "bin/iolab", "--version"), f"iolab {version}\n")

    def test_exports_are_what_the_compiler_finds_in_the_headers(self):
        source = self.file("all.c", "".join(f'#include "{header}"\n' for header in self.headers))
        compiler = ["gcc", *self.pkg_config("--cflags"), source]
        run(*compiler, "-fsyntax-only", "-aux-info", self.scratch / "functions")
        functions = re.findall(
            r"/iolab/\w+\.h:.* extern [^(]*?(\w+) \(", (self.scratch / "functions").read_text()
        )
        constants = re.findall(r"extern const iol_[^;(]*?(\w+)(?:\[\w*\])?;", run(*compiler, "-E"))
        declared = {*functions, *constants} - {"iol_plugin_device", "iol_plugin_master"}
        self.assertIn("iol_iodd_load", declared)
        self.assertEqual(self.exported(), declared)

    def test_the_archives_define_no_name_but_ours(self):
        archives = self.lib.glob("libiolab*.a")
        names = re.findall(r"^\w+ \w (\S+)", run("nm", "-g", "--defined-only", *archives), re.M)
        self.assertIn("iol_iodd_load", names)
        self.assertEqual([name for name in names if not name.startswith("iol_")], [])

    def test_no_library_is_linked_for_nothing(self):
        for binary in self.shared, self.prefix / "bin/iolab":
            self.assertEqual(run("ldd", "--unused", binary), "")
        self.assertNotRegex(run("readelf", "-d", self.shared), "sqlite|microhttpd|RUNPATH")

    def test_no_file_names_a_folder_of_the_build(self):
        for path in filter(lambda path: path.is_file(), self.prefix.rglob("*")):
            content = path.read_bytes()
            for folder in {bytes(SOURCE), bytes(BUILD)}:
                # A short one, like /src, may also be the end of a path that is not ours.
                whole = rb"(?<![\w.}])%s[/\0]" % re.escape(folder)
                self.assertFalse(folder in content and re.search(whole, content), path)

    def test_the_manuals_links_to_examples_headers_and_data_hold(self):
        pages = list((self.prefix / "share/doc/iolab").rglob("*.md"))
        self.assertIn("install.md", [page.name for page in pages])
        for page in pages:
            for link in re.findall(r"\]\(((?:docs|\.\./(?:examples|include|share))/[^)#]+)", page.read_text()):
                self.assertTrue((page.parent / link).exists(), f"{page.name}: {link}")

    def test_man_page(self):
        page = self.prefix / "share/man/man1/iolab.1"
        text = run("groff", "-man", "-ww", "-Tutf8", "-P-cbou", "-rLL=200n", page)
        self.assertNotIn("troff:", text)
        words = " ".join(text.split())
        for path in ["sim"], ["iodd", "encode"], ["serve"], ["tester", "get"]:
            for line in self.iolab(*path, "--help").stdout.splitlines():
                if line != "Options:":
                    self.assertIn(" ".join(line.removeprefix("Usage:").split()), words)

    def completions(self, line):
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                    _iolab; echo "${COMPREPLY[@]}" """
        file = self.prefix / "share/bash-completion/completions/iolab"
        return run("bash", "-uc", script, file, *line.split(" ")).split()

    def test_bash_completion(self):
        self.assertEqual(self.completions("iolab si"), ["sim"])
        self.assertEqual(self.completions("iolab iodd de"), ["decode"])
        self.assertEqual(self.completions("iolab sim device.xml --dur"), ["--duration"])
        self.assertEqual(self.completions("iolab iodd check --h"), ["--help"])
        for left_to_bash in "iolab sim ", "iolab sim --trace -", "iolab iodd unknown ":
            self.assertEqual(self.completions(left_to_bash), [])


main()
