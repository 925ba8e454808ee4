import random
import struct

from harness import CliTest, main

# From the example project of TcUnit.
EXAMPLE = "90e230750002a861c86f619214d1c8070200060300d2040200460000"
OVERFULL = "01e8ffff01ffffffffffffffffffffff0200050400ffffffff0200df"
EVERY_KIND = [
    ("BOOL:true", b"\x01\x00\x01", True),
    ("INT24:-2", b"\x10\x00\xfe\xff\xff", -2),
    ("UINT64:18446744073709551615", b"\x1b\x00" + b"\xff" * 8, "18446744073709551615"),
    ("REAL32:0.1", b"\x08\x00" + struct.pack("<f", 0.1), 0.1),
    ("REAL64:-2.5", b"\x11\x00" + struct.pack("<d", -2.5), -2.5),
    ("OCTETS:01 ab", b"\x02\x10\x01\xab", "01ab"),
    ("ASCII:a:b", b"\x03\x20a:b", "a:b"),
    ("UNICODE:ü€😀", b"\x08\x30" + "ü€😀".encode("utf-16-le"), "ü€😀"),
    ("TEXTID:0x1234", b"\x00\x40\x34\x12", 0x1234),
]


def message(text_id, *parameters, code=0, flags=0, time=0):
    header = struct.pack("<HHBBHQ", 0xE000, code, flags, len(parameters), text_id, time)
    return (header + b"".join(parameters)).hex()


def uint8(value):
    return struct.pack("<HB", 5, value)


def int16(value):
    return struct.pack("<Hh", 3, value)


def uint16(value):
    return struct.pack("<HH", 6, value)


def device(name, product, revision, texts):
    messages = "".join(
        f"<DiagMessage><TextId>#x{text_id:x}</TextId>"
        + "".join(f'<MessageText LcId="{k}">{v}</MessageText>' for k, v in languages.items())
        + "</DiagMessage>"
        for text_id, languages in texts.items()
    )
    return (
        f'<Device><Type ProductCode="#x{product:x}" RevisionNo="{revision}">{name}</Type>'
        f"<Profile><DiagMessages>{messages}</DiagMessages></Profile></Device>"
    )


class EcatTest(CliTest):
    def diag(self, *arguments, **options):
        return self.json("ecat-diag", *arguments, **options)

    def assert_refused(self, cause, *arguments, **options):
        self.assertIn(cause, self.refusal("ecat-diag", *arguments, **options))

    def esi(self, *devices):
        return self.file(
            "esi.xml",
            "<EtherCATInfo><Vendor><Id>2</Id></Vendor><Descriptions><Devices>"
            f"{''.join(devices)}</Devices></Descriptions></EtherCATInfo>",
        )


class Messages(EcatTest):
    def test_the_example(self):
        expected = {
            "codeType": "manufacturer specific",
            "code": 30000,
            "type": "info",
            "timeBase": "global",
            "time": "2017-10-10-05:20:39.893037000",
            "textId": 25000,
            "parameterCount": 2,
            "parameters": [6, 1234],
            "text": None,
        }
        found = self.diag(EXAMPLE)
        self.assertEqual({key: found[key] for key in expected}, expected)
        self.assertIn("INT8 6, INT16 1234\n", self.iolab("ecat-diag", EXAMPLE).stdout)

    def test_arguments_files_and_standard_input_agree(self):
        expected = self.diag(EXAMPLE)
        octets = bytes.fromhex(EXAMPLE)
        self.assertEqual(self.diag(*octets.hex(" ").upper().split()), expected)
        self.assertEqual(self.diag(EXAMPLE[:32], EXAMPLE[32:]), expected)
        self.assertEqual(self.diag(input=f"# slave 3\n\n{octets.hex(':')}\n"), expected)
        self.assertEqual(self.diag("-", input=EXAMPLE), expected)
        self.assertEqual(self.diag(self.file("a.txt", EXAMPLE.encode("utf-16"))), expected)
        self.assertEqual(self.diag("--binary", self.file("a.bin", octets)), expected)

    def test_arrays_of_any_language(self):
        expected = self.diag(EXAMPLE)
        pairs = bytes.fromhex(EXAMPLE).hex(" ").split()
        for text in (
            "[16#" + ", 16#".join(pairs) + "];",
            "{0x" + ", 0x".join(pairs) + "}; // slave 3",
            "b'\\x" + "\\x".join(pairs) + "'",
            "-".join(pairs).upper(),
        ):
            self.assertEqual(self.diag(input=text), expected, text)

    def test_the_lines_of_a_dump_are_one_message(self):
        xxd = (
            "00000000: 90e2 3075 0002 a861 c86f 6192 14d1 c807  ..0u...a.oa.....\n"
            "00000010: 0200 0603 00d2 0402 0046 0000            .........F..\n"
        )
        hexdump = (
            "00000000  90 e2 30 75 00 02 a8 61  c8 6f 61 92 14 d1 c8 07  |..0u...a.oa.....|\n"
            "00000010  02 00 06 03 00 d2 04 02  00 46 00 00              |.........F..|\n"
            "0000001c\n"
        )
        self.assertEqual(self.diag(input=hexdump), self.diag(EXAMPLE))
        found = self.diag(input=xxd + hexdump + xxd)
        self.assertEqual([each["raw"] for each in found["messages"]], [EXAMPLE] * 3)
        self.assert_refused("hexdump -v", input=hexdump.splitlines()[0] + "\n*\n00000030\n")

    def test_an_object_list_with_more_flags_and_objects(self):
        found = self.diag(
            input="10F3:02\tNewest Message\tM RO\t0x06 (6)\n"
            "10F3:04\tNew Messages Available\tRO P\tTRUE\n"
            f"10F3:06\tDiagnosis Message 001\t{EXAMPLE[:8]}\t{EXAMPLE[8:]}\n"
            "10F8\tActual Time Stamp\tRO P\t0x123\n"
        )
        self.assertEqual((found["newest"], found["newMessages"]), (6, True))
        self.assertEqual([each["raw"] for each in found["messages"]], [EXAMPLE])

    def test_an_el7201_printed_as_signed_chars(self):
        found = self.diag(
            "0x00 0xffffffe0 0x21 0x1c 0x02 0x00 0x05 0xffffff81 0xfffffff4 0xfffffff3 0xffffffb6 "
            "0xffffffba 0x4f 0x7e 0x77 0x2e 0x06 0x00 0x00 0x00 0x06 0x00 0x00 0x00 0x05 0x00 0x00"
        )
        self.assertEqual((found["code"], found["type"], found["textId"]), (7201, "error", 0x8105))

    def test_local_time_and_none(self):
        found = self.diag(message(0, flags=0x12, time=212_091_192_607))
        self.assertEqual((found["timeBase"], found["time"]), ("local", "212.091192607 s"))
        self.assertIsNone(self.diag(message(0))["time"])

    def test_more_parameters_than_fit(self):
        found = self.diag(OVERFULL)
        self.assertEqual((found["codeType"], found["parameterCount"]), ("unspecified", 255))
        self.assertEqual((found["parameters"], found["incomplete"]), ([5, -1, -33], "cut off"))
        self.assertIn("3 of 255: the rest is cut off", self.iolab("ecat-diag", OVERFULL).stdout)
        self.assertEqual(self.diag(message(0, b"\x01\x50x"))["incomplete"], "unknown type")

    def test_every_kind_of_parameter_both_ways(self):
        typed, coded, values = zip(*EVERY_KIND)
        self.assertEqual(self.diag(message(0, *coded))["parameters"], list(values))
        encoded = self.iolab("ecat-diag", "--encode", *(f"-p{each}" for each in typed)).stdout
        self.assertEqual(encoded, message(0, *coded) + "\n")

    def test_encodes_the_example(self):
        fields = "--code-type 0xE290 --code 30000 --text-id 25000 -p INT8:6 -p int16:1234"
        for time in "2017-10-10-05:20:39.893037", "2017-10-10T05:20:39.893037Z", 0x7C8D11492616FC8:
            found = self.diag("--encode", *fields.split(), "--time", time, "--length", 25)
            self.assertEqual(found["raw"], EXAMPLE[:46] + "0000")
        found = self.diag("--encode", "--code-type", "emergency", "--type", "error", "--local")
        self.assertEqual(found["raw"], "00e8000012" + "00" * 11)

    def test_refusals_name_the_cause(self):
        self.assert_refused("too short: 15 octets, and it needs 16", EXAMPLE[:30])
        self.assert_refused("not hex", "hello")
        self.assert_refused("odd number", EXAMPLE[1:])
        self.assert_refused("no message", input="")
        self.assert_refused("missing.txt", "missing.txt")
        self.assert_refused("a.txt:2: the message is too", self.file("a.txt", EXAMPLE + "\n00e0"))
        self.assert_refused("--code needs --encode", EXAMPLE, "--code", 1)
        self.assert_refused("outside -128 to 127", "--encode", "-pINT8:128")
        self.assert_refused("not ASCII", "--encode", "-pASCII:ü")
        self.assert_refused("limit of 4095", "--encode", "-pASCII:" + "x" * 4096)
        self.assert_refused("needs 19 octets", "--encode", "-pINT8:1", "--length", 18)
        for time in "2017-02-30-00:00:00", "1999-12-31-23:59:59", "2585-01-01-00:00:00":
            self.assert_refused("from 2000 to 2584", "--encode", "--time", time)

    def test_any_parameters_fill_any_text(self):
        chance = random.Random(1)
        pieces = "% % % % 1$ - 0 # + 300 .9 .999 l d s X c f e n ü".split()
        texts = {i: {1033: "".join(chance.choices(pieces, k=40))} for i in range(1, 100)}
        flags = [*range(1, 0x22), 0x1003, 0x2003, 0x3003, 0x3004, 0x4000]
        lines = []
        for text_id in list(texts) * 5:
            flag = struct.pack("<H", chance.choice(flags))
            lines.append(message(text_id, flag + chance.randbytes(chance.randrange(10))))
        found = self.diag("--esi", self.esi(device("A", 1, 1, texts)), input="\n".join(lines))
        self.assertEqual([each["raw"] for each in found["messages"] if each["text"]], lines)


class Texts(EcatTest):
    def filled(self, pattern, *parameters):
        esi = self.esi(device("A", 1, 1, {9: {1033: pattern}, 2: {1033: "fan"}}))
        return self.diag(message(9, *parameters), "--esi", esi)["text"]

    def test_places_as_printf_fills_them(self):
        for place in "%d", "%5d", "%-5d|", "%05d", "%+d", "%.4d", "%ld", "%8.2f", "%e", "%g":
            self.assertEqual(self.filled(place, int16(-42)), place % -42)
        for place in "%X", "%#06x", "%o", "%u", "%c", "%4s", "%.1s":
            self.assertEqual(self.filled(place, uint8(74)), place % 74)

    def test_places_that_printf_would_trip_on(self):
        self.assertEqual(self.filled("%s %d %n 5% of 100%% %", uint8(1)), "1 ? %n 5% of 100% %")
        self.assertEqual(self.filled("%X %d", int16(-2), b"\x02\x20%s"), "FFFE %s")
        self.assertEqual(self.filled("%2$s %1$d", uint8(1), b"\x00\x40\x02\x00"), "fan 1")

    def test_languages(self):
        esi = self.esi(device("A", 1, 1, {1: {1031: "heiß", 1033: "hot", 3082: "caliente"}}))
        self.assertEqual(self.diag(message(1), "--esi", esi)["text"], "hot")
        for language, text in ("de", "heiß"), ("de-CH", "heiß"), (1031, "heiß"), ("es", "caliente"):
            self.assertEqual(self.diag(message(1), "--esi", esi, "--lang", language)["text"], text)
        done = self.iolab("ecat-diag", message(1), "--esi", esi, "--lang", "fr")
        self.assertIn("hot", done.stdout)
        self.assertIn('no texts in the language "fr"', done.stderr)

    def test_devices_that_word_a_text_differently(self):
        esi = self.esi(
            device("A", 0x10000, 1, {5: {1033: "old"}}),
            device("A", 0x10000, 3, {5: {1033: "a  b"}}),
            device("A", 0x10000, 2, {5: {1033: "a b"}}),
            device("B", 0x20000, 1, {5: {1033: "other"}}),
        )

        def text(*arguments, code=0):
            return self.diag(message(5, code=code), "--esi", esi, *arguments)["text"]

        wordings = self.diag(message(5), "--esi", esi)["wordings"]
        self.assertEqual([each["text"] for each in wordings], ["a  b", "other", "old"])
        self.assertEqual(text(), "a  b")
        self.assertEqual(text(code=2), "other")
        self.assertEqual(text("--device", "b"), "other")
        self.assertEqual(text("--device", "0x10000", "--revision", 1), "old")
        self.assert_refused('no device "C"; it has A, B', EXAMPLE, "--esi", esi, "--device", "C")
        self.assert_refused("has 0x00000001", EXAMPLE, "--esi", esi, "--device=B", "--revision=2")
        self.assertIn("no text 25000", self.iolab("ecat-diag", EXAMPLE, "--esi", esi).stderr)

    def test_other_files(self):
        self.assert_refused("not an ESI file", EXAMPLE, "--esi", self.file("a.xml", "<IODevice/>"))
        esi = self.esi("<Device><Profile><DiagFile>texts.xml</DiagFile></Profile></Device>")
        self.assert_refused('the texts are in "texts.xml"', EXAMPLE, "--esi", esi)
        texts = self.file(
            "texts.xml",
            "<EtherCATDiag><DiagMessages><DiagMessage><TextId>25000</TextId>"
            "<MessageText>port %d</MessageText></DiagMessage></DiagMessages></EtherCATDiag>",
        )
        self.assertEqual(self.diag(EXAMPLE, "--esi", texts)["text"], "port 6")


class Events(EcatTest):
    def test_beckhoffs_are_recognized(self):
        for code in uint16(0x4210), b"\x00\x40\x10\x42":
            event = self.diag(message(1, uint8(2), uint8(0xE4), code))["event"]
            self.assertEqual(
                [event[key] for key in ("port", "name", "type", "mode", "source")],
                [2, "temperature too high", "warning", "appears", "device"],
            )

    def test_another_text_1_is_no_event(self):
        self.assertNotIn("event", self.diag(message(1, uint8(2), uint8(0), uint16(0x4210))))
        esi = self.esi(device("A", 1, 1, {1: {1033: "No error"}}))
        lookalike = message(1, uint8(2), uint8(0xE4), uint16(0x4210))
        self.assertNotIn("event", self.diag(lookalike, "--esi", esi))

    def test_the_files_own_words_for_an_event_go_first(self):
        texts = {1: {1033: "IO-Link port %d, qualifier %X: %s"}, 0x4210: {1033: "hot"}}
        coded = message(1, uint8(2), uint8(0xE4), b"\x00\x40\x10\x42")
        found = self.diag(coded, "--esi", self.esi(device("A", 1, 1, texts)))
        self.assertEqual(found["text"], "IO-Link port 2, qualifier E4: hot")
        self.assertEqual(found["event"]["name"], "temperature too high")

    def test_another_order(self):
        coded = message(7, uint8(3), int16(0x8C10 - 0x10000), b"\x02\x00\xb4")
        event = self.diag(coded, "--event", "port,code,qualifier")["event"]
        self.assertEqual((event["port"], event["code"], event["mode"]), (3, 0x8C10, "disappears"))
        self.assert_refused("not an order", coded, "--event", "port,code")


class Histories(EcatTest):
    RING = [message(4), message(5), message(2), message(3)]

    def order(self, *arguments, **options):
        return [each["textId"] for each in self.diag(*arguments, **options)["messages"]]

    def test_rows_of_an_object_list(self):
        rows = [
            ("Index", "Name", "Flags", "Value"),
            ("10F3:0", "Diagnosis History", "RO", "> 10 <"),
            ("10F3:01", "Maximum Messages", "RO", "0x05 (5)"),
            ("10F3:02", "Newest Message", "RO", "0x07 (7)"),
            ("10F3:03", "Newest Acknowledged Message", "RW", "0x09 (9)"),
            ("10F3:04", "New Messages Available", "RO", "TRUE"),
            ("10F3:05", "Flags", "RW", "0x0020 (32)"),
        ]
        for i, each in enumerate([*self.RING, "00" * 28]):
            rows.append((f"10F3:{6 + i:02X}", f"Message {i:03}", "RO", bytes.fromhex(each).hex(" ")))
        for separator in "\t", " ", ";", ",":
            found = self.diag(input="\n".join(separator.join(row) for row in rows))
            self.assertEqual(
                [(each["textId"], each["acknowledged"]) for each in found["messages"]],
                [(2, True), (3, True), (4, False), (5, False)],
            )
            self.assertEqual((found["lost"], found["newMessages"]), (True, True))

    def test_a_complete_access(self):
        self.assertEqual(self.order("0900 04 07 00 01 0000" + "".join(self.RING)), [2, 3, 4, 5])

    def test_bare_messages(self):
        self.assertEqual(self.order(*self.RING), [4, 5, 2, 3])
        self.assertEqual(self.order(*self.RING, "--newest", 7), [2, 3, 4, 5])
        self.assertEqual(self.order(input="\n".join(["10F3:02 7", *self.RING])), [2, 3, 4, 5])
        self.assertEqual(self.order(EXAMPLE, "--history"), [25000])
        self.assertEqual(self.order(*(message(i, time=i) for i in (4, 5, 1, 2))), [1, 2, 4, 5])
        self.assertEqual(self.order(*(message(i, time=i) for i in (4, 1, 5, 2))), [4, 1, 5, 2])

    def test_an_empty_one(self):
        self.assertEqual(self.order(input="10F3:02 0\n10F3:06 00\n10F3:07"), [])

    def test_refusals_name_the_cause(self):
        self.assert_refused("no message at subindex 10", *self.RING, "--newest", 10)
        self.assert_refused("not in a ring of 4", input="10F3:01 4\n10F3:02 10")
        self.assert_refused("10F3:06 is given twice", input=f"10F3:06 {EXAMPLE}\n" * 2)
        self.assert_refused("some have none", input=f"10F3:06 {EXAMPLE}\n{EXAMPLE}")


if __name__ == "__main__":
    main()
