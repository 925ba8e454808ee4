"""iolab iodd gen-c, on the project's own descriptions."""

from generated import GeneratedTest
from harness import main
from iodd_files import TANK, changed


class GenC(GeneratedTest):
    def test_the_device_answers_like_the_virtual_one(self):
        for iodd in (TANK, "tests/host/iodd/types-IODD1.1.xml"):
            self.assert_like_virtual_device(iodd)

    def test_accessors_have_the_types_and_places_of_the_description(self):
        self.generate(TANK)
        printed = self.run_main(r"""
            dev_image image = dev_defaults;
            uint8_t in[DEV_IN_LENGTH] = {0};
            const uint8_t out[DEV_OUT_LENGTH] = {0x3E, 0x81};
            char name[65];
            dev_set_in_level(in, 750);
            dev_set_in_temperature(in, -215);
            dev_set_in_full(in, true);
            for (size_t i = 0; i < sizeof in; i++) printf("%02x", in[i]);
            dev_get_product_id(&image, name);
            dev_set_level_offset(&image, -2);
            dev_set_volume_table(&image, 1, 0x1234);
            dev_set_locator(&image, true);
            printf(" %d %d %s %d %.3f %d %d %x %x %d", dev_get_out_valve_opening(out), dev_get_out_pump(out),
                   name, dev_get_switch_points_low(&image), (double)dev_get_density(&image),
                   dev_get_level_offset(&image), dev_get_switching_output_delay(&image),
                   image.v_volume_table[2], image.v_locator[0], DEV_MEDIUM_OIL);""")
        self.assertEqual(printed, "02eeff290002 1000 1 TS-200 200 0.998 -2 5 12 ff 1")

    def test_text_stays_text(self):
        text = "*/ x /* ??/&#10;&quot;\\ %s é1 &#x202E; \\"
        iodd = changed('id="V_VendorName" defaultValue="iolab"', f'id="V_VendorName" defaultValue="{text}"')
        head, tail = iodd.split("<PrimaryLanguage", 1)
        tail = "".join(
            f'{line.split(" value=")[0]} value="{text}"/>\n' if "<Text " in line else line
            for line in tail.splitlines(keepends=True)
        )
        head = head.replace('"V_Medium"', '"switch"').replace('"V_Damping"', '"V_Switch"')
        header, _ = self.generate(self.file("odd.xml", head + "<PrimaryLanguage" + tail))
        self.assertNotIn("\u202e", header)
        printed = self.run_main(
            "char name[65]; dev_get_vendor_name(&dev_defaults, name);"
            'printf("%s %d", name, dev_get_switch_2(&dev_defaults));'
        )
        self.assertEqual(printed, '*/ x /* ??/\n"\\ %s é1 \u202e \\ 250')

    def test_the_output_depends_on_the_content_alone(self):
        self.assertEqual(self.generate(TANK), self.generate(self.file("b.xml", TANK.read_bytes())))

    def test_marks(self):
        self.generate(TANK, "--retain", "V_OperatingHours", "--volatile", "65", "--delegate", "Medium")
        printed = self.run_main("""
            for (size_t i = 0; i < sizeof dev_table / sizeof *dev_table; i++)
                printf(" %d=%x ", dev_table[i].index, dev_table[i].flags);""")
        for part in (" 96=21 ", " 65=13 ", " 67=43 ", " 66=7 "):
            self.assertIn(part, printed)

    def test_refusals_leave_the_old_files(self):
        before = self.generate(TANK)
        for options, cause in (
            (["--retain", "65"], "only a read-only"),
            (["--volatile", "96"], "only a writable"),
            (["--delegate", "80.1"], "not a whole variable"),
            (["--retain", "nothing"], "nothing"),
            (["--prefix", "2x"], "prefix"),
            (["--include", 'a"b'], "cannot include"),
        ):
            self.assertIn(cause, self.refusal("iodd", "gen-c", TANK, "-o", self.scratch / "dev", *options))
        self.assertIn("-o PATH", self.refusal("iodd", "gen-c", TANK))
        self.assertEqual([path.read_text() for path in sorted(self.scratch.iterdir())[::-1]], before)


if __name__ == "__main__":
    main()
