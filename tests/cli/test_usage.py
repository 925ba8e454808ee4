from harness import CliTest, main


class Usage(CliTest):
    def test_every_command_has_help_with_an_example(self):
        for path, text in self.helps():
            with self.subTest(path):
                self.assertIn(" ".join(["Usage: iolab", *path]), text)
                self.assertIn("\nExample:\n", text)

    def test_version(self):
        self.assertRegex(self.iolab("--version").stdout, r"^iolab \d+\.\d+\.\d+\n$")

    def test_unknown_command_is_named_and_cannot_drive_the_terminal(self):
        self.assertIn('unknown command "\\x1b[2J"', self.refusal("\x1b[2J"))

    def test_a_negative_number_is_no_option(self):
        tank = "examples/iolab-TankSensor-20261220-IODD1.1.xml"
        self.assertIn("ffc9", self.iolab("iodd", "encode", tank, "--index", "66", "-5.5").stdout)

    def test_full_disk_is_reported(self):
        with open("/dev/full", "w") as full:
            self.assertIn("No space left", self.refusal("--help", status=3, stdout=full))


main()
