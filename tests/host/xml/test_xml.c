#include <stdio.h>
#include <string.h>

#include "host/xml/xml.h"
#include "tests/support/support.h"

static iol_xml xml;
static iol_error error;

static const xmlNode *parse(const char *text) {
    iol_xml_free(&xml);
    return iol_xml_parse(&xml, "f.xml", text, strlen(text), &error) ? xml.root : NULL;
}

static const char *refusal(const char *text) {
    assert_null(parse(text));
    assert_int_equal(error.kind, IOL_ERROR_INPUT);
    return error.message;
}

/* HEAD, then COUNT times the part, then TAIL; for the caller to free. */
static char *repeated(const char *head, const char *part, size_t count, const char *tail) {
    char *text = malloc(strlen(head) + count * strlen(part) + strlen(tail) + 1);
    require(text);
    char *end = stpcpy(text, head);
    while (count-- > 0) {
        end = stpcpy(end, part);
    }
    stpcpy(end, tail);
    return text;
}

TEST(prefixes_and_spaces_do_not_matter) {
    const xmlNode *root = parse("\n<?xml version='1.0'?>\n<p:a xmlns:p='urn:p' xmlns:i='urn:i'>\n"
                                "<p:b i:type=' p:T ' type='own' v=' 1 &amp; 2 &lt; &#51; '/>"
                                "<!-- x --><c> one <!-- x --><![CDATA[<two>]]> </c><q:b/></p:a>");
    const xmlNode *first = iol_xml_child(root, "b");
    assert_string_equal(iol_xml_name(root), "a");
    assert_int_equal(iol_xml_count(root, "b"), 2);
    assert_int_equal(iol_xml_count(root, NULL), 3);
    assert_int_equal(iol_xml_line(first), 4);
    assert_string_equal(iol_xml_type(first), "T");
    assert_string_equal(iol_xml_attribute(first, "type"), "own");
    assert_string_equal(iol_xml_attribute(first, "v"), "1 & 2 < 3");
    assert_string_equal(iol_xml_untrimmed_attribute(first, "v"), " 1 & 2 < 3 ");
    assert_string_equal(iol_xml_text(iol_xml_child(root, "c")), "one <two>");
    assert_null(iol_xml_attribute(iol_xml_child(iol_xml_child(root, "none"), "b"), "v"));
}

TEST(the_octets_count_before_the_declaration) {
    const char *forms[] = {
        "\xEF\xBB\xBF<?xml version='1.0' encoding='ISO-8859-1'?><a>°</a>",
        "<?xml version='1.0' encoding='utf-16'?><a>°</a>",
        "<?xml version='1.0' encoding = \"ISO-8859-1\"?><a>\xB0</a>",
        "<?xml version='1.0' encoding='UTF-8'?><a>\xB0</a>",
    };
    for (size_t i = 0; i < IOL_COUNT(forms); i++) {
        assert_string_equal(iol_xml_text(parse(forms[i])), "°");
        assert_int_equal(xml.guessed_encoding, i == 3);
    }
    assert_contains(refusal("<a>°\n\xB0</a>"), "f.xml:2: not well-formed XML: Input is not");
    assert_contains(refusal("<?xml version='1.0' encoding='nope'?><a/>"), "unknown encoding");
}

TEST(errors_name_file_line_and_cause) {
    assert_string_equal(refusal(" \n"), "f.xml:1: the file is empty");
    assert_contains(refusal("%PDF-1.7"), "f.xml:1: not XML");
    assert_contains(refusal("<a>\n<b>\n</a>\n"), "f.xml:3: not well-formed XML: Opening and");
    assert_contains(refusal("<a>\n<b>\n<c x='"), "f.xml:3: the file is cut off");
    assert_contains(refusal("<a>\n<b>\n"), "it ends inside <b> of line 2");
}

TEST(lines_go_past_65535) {
    char *text = repeated("<a>", "\n", 70000, "<b/></a>");
    assert_int_equal(iol_xml_line(iol_xml_child(parse(text), "b")), 70001);
    free(text);
}

TEST(no_other_file_is_read) {
    const char *definitions = "<!ENTITY e 'from the file'>";
    const char *path = scratch_file("outside.dtd", definitions, strlen(definitions));
    char text[512];
    snprintf(text, sizeof text, "<!DOCTYPE a [<!ENTITY e SYSTEM '%s'>]><a>&e;</a>", path);
    assert_contains(refusal(text), "entities are not supported");
    snprintf(text, sizeof text, "<!DOCTYPE a [<!ENTITY %% e SYSTEM '%s'>%%e;]><a/>", path);
    assert_contains(refusal(text), "entities are not supported");
    snprintf(text, sizeof text, "<!DOCTYPE a SYSTEM '%s'><a>&e;</a>", path);
    assert_contains(refusal(text), "Entity 'e' not defined");
    assert_non_null(parse("<!DOCTYPE a><a/>"));
}

TEST(limits_are_named) {
    char *closing = repeated("", "</a>", IOL_XML_MAX_DEPTH, "");
    char *deepest = repeated("", "<a>", IOL_XML_MAX_DEPTH, closing);
    char *deeper = repeated("<b>", deepest, 1, "</b>");
    char *wide = repeated("<a", " b='1'", IOL_XML_MAX_ATTRIBUTES + 1, "/>");
    assert_non_null(parse(deepest));
    assert_contains(refusal(deeper), "limit of 256 levels");
    assert_contains(refusal(wide), "more attributes than the limit");
    free(closing);
    free(deepest);
    free(deeper);
    free(wide);
}

static void keep_violation(void *user, unsigned line, const char *message) {
    snprintf(user, IOL_ERROR_MESSAGE_SIZE, "%u: %s", line, message);
}

TEST(a_schema_finds_violations) {
    const char *schema = "<schema xmlns='http://www.w3.org/2001/XMLSchema'>"
                         "<element name='a' type='unsignedByte'/></schema>";
    const char *path = scratch_file("a.xsd", schema, strlen(schema));
    char found[IOL_ERROR_MESSAGE_SIZE] = "";
    assert_true(parse("<a>255</a>") && iol_xml_validate(&xml, path, keep_violation, found, &error));
    assert_string_equal(found, "");
    assert_true(parse("\n<a>256</a>") &&
                iol_xml_validate(&xml, path, keep_violation, found, &error));
    assert_contains(found, "2: Element 'a': '256' is not a valid");
    assert_false(
        iol_xml_validate(&xml, scratch_file("b.xsd", "<", 1), keep_violation, found, &error));
    assert_contains(error.message, "not a usable schema");
}

static const char *fragment_problem(const char *text) {
    iol_xml_free(&xml);
    return iol_xml_parse_fragment(&xml, "f.xml", text, strlen(text), &error) ? "" : error.message;
}

TEST(a_fragment_needs_no_root) {
    assert_string_equal(fragment_problem("<?xml version='1.0'?>\n<a/>\n<b\nc='1'/>"), "");
    assert_int_equal(iol_xml_count(xml.root, NULL), 2);
    assert_int_equal(iol_xml_first_line(iol_xml_child(xml.root, "b")), 3);
    assert_int_equal(iol_xml_line(iol_xml_child(xml.root, "b")), 4);
    assert_contains(fragment_problem("<a>\n<b/>\n"), "it ends inside <a> of line 1");
    assert_contains(fragment_problem("<a/>\n</b>\n"), "2: not well-formed XML: </b> has no start");
    assert_contains(fragment_problem("<a/>\n<b c='"), "f.xml:2: not well-formed");
    assert_contains(fragment_problem("<!DOCTYPE a [<!ENTITY e 'x'>]><a/>"), "entities");
    assert_contains(fragment_problem(" "), "empty");
}

TEST(every_kind_of_line_end_counts) {
    assert_int_equal(iol_xml_line(iol_xml_child(parse("<a>\r\r\n\n<b/></a>"), "b")), 4);
}

TEST(quotes_from_a_word_processor_are_named) {
    assert_contains(refusal("<a b=\u201d1\u201d/>"), "plain quotes");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prefixes_and_spaces_do_not_matter),
        cmocka_unit_test(the_octets_count_before_the_declaration),
        cmocka_unit_test(errors_name_file_line_and_cause),
        cmocka_unit_test(lines_go_past_65535),
        cmocka_unit_test(no_other_file_is_read),
        cmocka_unit_test(limits_are_named),
        cmocka_unit_test(a_schema_finds_violations),
        cmocka_unit_test(a_fragment_needs_no_root),
        cmocka_unit_test(every_kind_of_line_end_counts),
        cmocka_unit_test(quotes_from_a_word_processor_are_named),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    iol_xml_free(&xml);
    return failures;
}
