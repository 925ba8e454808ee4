import gzip
import http.client
import json
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

from harness import EXIT_SKIPPED, CliTest, main
from outside import BUILD, CMAKE, TANK, lasting_folder, run


class Debian(CliTest):
    @classmethod
    def setUpClass(cls):
        folder = lasting_folder()
        run(CMAKE.with_name("cpack"), "--config", BUILD / "CPackConfig.cmake", "-B", folder)
        (cls.package,) = folder.glob("iolab_*.deb")
        run("dpkg-deb", "--raw-extract", cls.package, folder / "root")
        cls.control = folder / "root/DEBIAN"
        cls.usr = folder / "root/usr"
        cls.command = cls.usr / "bin/iolab"

    def test_content(self):
        for pattern in """
            bin/iolab include/iolab/device.h lib/**/libiolab.so lib/**/libiolab.so.0
            lib/**/libiolab.a lib/**/libiolab_core.a lib/**/pkgconfig/iolab.pc
            lib/**/cmake/iolab/iolabConfig.cmake share/bash-completion/completions/iolab
            share/iolab/wireshark/iolink.lua share/doc/iolab/copyright share/doc/iolab/docs/install.md
        """.split():
            self.assertTrue(any(path.is_file() for path in self.usr.glob(pattern)), pattern)
        page = gzip.decompress((self.usr / "share/man/man1/iolab.1.gz").read_bytes())
        self.assertTrue(page.startswith(b".TH IOLAB 1"))
        for line in run("dpkg-deb", "--contents", self.package).splitlines():
            self.assertRegex(line, r"^(drwxr-xr-x|-rwxr-xr-x|-rw-r--r--|lrwxrwxrwx) root/root ")

    def test_dependencies(self):
        depends = run("dpkg-deb", "--field", self.package, "Depends")
        for name in "libc6", "libxml2", "libzip", "libjansson", "libsqlite3", "libmosquitto":
            self.assertIn(name, depends)
        self.assertNotRegex(depends, "-dev|cmocka|iolab")
        self.assertIn("libiolab 0 iolab", (self.control / "shlibs").read_text())
        self.assertIn("ldconfig", "".join(path.read_text() for path in self.control.iterdir()))

    def test_simulates_from_any_folder(self):
        steps = "--write", "24=cell-7", "--read", "24", "--json"
        report = json.loads(run(self.command, "sim", self.usr / TANK, *steps, cwd=self.scratch))
        self.assertEqual((report["state"], report["results"][-1]["value"]), ("OPERATE", "cell-7"))

    def test_serves_the_workbench_and_has_its_notices(self):
        notices = (self.usr / "share/doc/iolab/workbench-licenses.txt").read_bytes()
        if not (BUILD / "web/assets/app.js").stat().st_size:
            self.skipTest("built without the workbench")
        for library in b"preact", b"uplot", b"@codemirror/view", b"inter", b"jetbrains-mono":
            self.assertRegex(notices, rb"==== \S*%s ====" % library)

        bench = (self.usr / TANK).with_name("bench.json")
        command = [self.command, "serve", "--listen", "127.0.0.1:0", "--bench", bench]
        command += ["--state", self.scratch]
        with subprocess.Popen(command, cwd="/", stdout=subprocess.PIPE, text=True) as server:
            try:
                port = urlsplit(server.stdout.readline().split()[-1]).port
                for path, part in ("/", b"app.js"), ("/app.js", b"/api/"), ("/iolink/v1/devices", b"port1"):
                    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
                    connection.request("GET", path)
                    self.assertTrue(part in connection.getresponse().read(), path)
                    connection.close()
            finally:
                server.terminate()


if not shutil.which("dpkg-shlibdeps"):
    print("skipped: dpkg-dev is not installed")
    sys.exit(EXIT_SKIPPED)
main()
