"""The test device, in QEMU: scripts come over one USART, and our master over another."""

from emulator import USART2_CR1, FirmwareTest, main


class Tester(FirmwareTest):
    image = "tester"
    usart_controls = [USART2_CR1]

    def run_script(self, text, *options):
        return self.iolab("run", self.file("s.xml", text), "--device", self.url, *options).stdout

    def test_a_script_shapes_what_the_master_finds_and_is_kept(self):
        self.url = f"serial:{self.board.port_1}?timeout=60s"
        self.run_script(
            '<SetDeviceParameter Baudrate="COM3" VendorID="0x0378" PDInLength="2"/>'
            '<CreateIndex Index="64" Type="UIntegerT" Length="2" Value="1200"/>'
            '<SetInputData Data="12 34" Valid="true"/>'
        )
        report, _ = self.master("--read", "64", "--write", "64=0007")
        self.assertEqual((report["vendorId"], report["processDataIn"]["raw"]), (0x0378, "1234"))
        self.assertEqual(report["results"][0]["raw"], "04b0")
        self.run_script('<ExpectIndex Index="64" Value="7"/>')

        self.iolab("tester", "rename", "--device", self.url, "--name", "Rig 4")
        kept = '<SetDeviceParameter VendorID="77"/><Wait Time="10ms"/><SetDisplay Row1="kept"/>'
        self.run_script(kept, "--store", "--keep")
        self.board.reset_once_stored(b"kept")
        self.run_script('<ExpectDisplay Row1="kept" Within="30s"/>')
        self.assertEqual(self.master()[0]["vendorId"], 77)
        self.assertIn("Rig 4", self.iolab("tester", "scan", self.url).stdout)


main()
