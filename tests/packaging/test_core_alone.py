import json
import re
import shutil
import unittest

import yaml
from harness import CliTest, main
from outside import CMAKE, HERE, SOURCE, build, run

CORTEX_M0 = "-mcpu=cortex-m0 -mthumb"


class CoreAlone(CliTest):
    @unittest.skipUnless(shutil.which("arm-none-eabi-gcc"), "no cross compiler")
    def test_fetched_and_cross_compiled_with_the_projects_flags_alone(self):
        build(
            "fetched", self.scratch, "-DCMAKE_SYSTEM_NAME=Generic",
            "-DCMAKE_C_COMPILER=arm-none-eabi-gcc", f"-DCMAKE_C_FLAGS={CORTEX_M0}",
            "-DCMAKE_EXE_LINKER_FLAGS=--specs=nosys.specs",
        )
        self.assertIn("v6S-M", run("readelf", "-A", self.scratch / "firmware"))
        cache = (self.scratch / "CMakeCache.txt").read_text()
        self.assertNotRegex(cache, "PKG_CONFIG|Python|Threads|CPACK_PACKAGE|CMAKE_BUILD_TYPE:STRING=.")
        flags = {
            entry["file"]: set(re.findall(r" (-(?![IDco])\S+)", entry["command"]))
            for entry in json.loads((self.scratch / "compile_commands.json").read_text())
        }
        theirs = set(CORTEX_M0.split())
        self.assertEqual([each for file, each in flags.items() if "core_user" in file], [theirs])
        self.assertEqual(set().union(*flags.values()), theirs | {"-std=c11"})

    def test_the_hosted_library_can_be_asked_for_and_leaves_common_names_free(self):
        run(CMAKE, "-S", HERE / "fetched", "-B", self.scratch, "-DIOLAB_CORE_ONLY=OFF")
        self.assertIn("host/iodd/load.c", (self.scratch / "compile_commands.json").read_text())

    def test_zephyr_module_builds_and_runs_under_a_stand_in(self):
        module = yaml.safe_load((SOURCE / "zephyr/module.yml").read_text())["build"]
        self.assertTrue((SOURCE / module["cmake"] / "CMakeLists.txt").is_file())
        self.assertIn("config IOLAB\n", (SOURCE / module["kconfig"]).read_text())
        build("zephyr", self.scratch, "-DCMAKE_C_FLAGS=-std=c99")  # as older Zephyrs compile
        run(self.scratch / "firmware")


main()
