/* The table reader on the ways in which a file can be saved, spelt and damaged. */
#include "common/base/buffer.h"
#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"
#include "unit/spreadsheet/examples.h"
#include "unit/support/suite.h"

#include <stdlib.h>
#include <string.h>

static void expect_start(const char *file, size_t length, const char *options, const char *start)
{
    char *result = result_of(file, length, options, describe_rows);
    ck_assert_msg(strncmp(result, start, strlen(start)) == 0, "expected %s, got %.600s", start,
                  result);
    free(result);
}

#define CLEAN "0.5:1.25|café:-0.34|0.5:1234|"

static const char *const SAME_AS_CLEAN[] = {
    "design,value\n0.5,1.25\ncafé,-0.34\n0.5,1234\n",
    "\uFEFFdesign,value\r\n0.5,1.25\r\ncafé,-0.34\r\n0.5,1234",
    "design,value\r0.5,1.25\rcaf\xE9,-.34\r0.5,1234\r\x1A",
    "design;value\n0,5;1,25\ncafé;-0,34\n0,50;1 234\n",
    "design;value\n.5;1,25\ncafé;\u22120,34\n0,5;1.234,0\n",
    "design\tvalue\n0.50\t1,25\ncafé\t-3,4E-01\n5e-1\t1234\n",
    "design,value\n\"0,5\",\"1,25\"\ncafé,\"-0,34\"\n\"0,5\",1234\n",
    "\"design\",\"value\"\n\"0.5\",\" 1.25\"\n\"café \",\"'-0.34\"\n0.5,\"1,234.00\"\n",
    "sep=;\ndesign;value\n0.5;1.25\ncafé;-0.34\n0.5;1234\n",
    "Pilot, May\nLab 2;;\n\n Design ; VALUE\u00A0\n;\n0,5;1,25\n \ncafé;-0,34\n0,5;1234\n",
    ",,\n,value,design,\n1,1.25,0.5,\n,,\n2,-0.34,café,5\" pipe\n3,+1234,0.5,\n",
    "design,value\n0.5,1.25\ncafé,-0.34\ndesign,value\n0.5,1234\n",
};

START_TEST(every_way_of_saving_gives_the_same_rows)
{
    const char *file = SAME_AS_CLEAN[_i];
    for (int known = 0; known < 2; known++) {
        char *result =
            result_of(file, strlen(file), known ? "known=café|5|0.5" : "", describe_rows);
        ck_assert_str_eq(result, CLEAN);
        free(result);
    }
}
END_TEST

START_TEST(utf16_is_read_with_or_without_a_mark)
{
    bool big_endian = _i & 1, marked = _i & 2;
    struct buffer file = {0};
    buffer_add(&file, big_endian ? "\xFE\xFF" : "\xFF\xFE", marked ? 2 : 0);
    for (const char *at = "design\tvalue\r\n0.5\t1.25\r\ncaf\xE9\t-0.34\r\n0.5\t1234"; *at; at++)
        buffer_add(&file, big_endian ? (char[]){0, *at} : (char[]){*at, 0}, 2);
    expect_start(file.data, file.length, "", CLEAN);
    expect_start(file.data, file.length - 1, "", "refused: line 4: this is not UTF-16");
    buffer_free(&file);
}
END_TEST

static const struct example READ[] = {
    {"design,value\na,\na,NA\nb,.\nb,n/a\nb,2\n", "", "b:2|missing 4"},
    {"design,value\na,\"1,234\"\n", "decimal=point", "a:1234|"},
    {"design,value\na,\"1,234\"\n", "decimal=comma", "a:1.234|"},
    {"design,value\na,1.234\n", "", "a:1.234|"},
    {"design;value\na;1,234\nb;2,5\n", "", "a:1.234|b:2.5|"},
    {"design;value\n0,5;1,234\n", "", "0.5:1.234|"},
    {"design,value\na,\"1,234\"\nb,\"2,345.5\"\n", "", "a:1234|b:2345.5|"},
    {"design,value\n\xB3,1\n", "encoding=windows-1250", "ł:1|"},
    {"Supp,Dose mg,len\nVC,0.50,4\nOJ,2.0,5\n",
     "design_column=supp&design_column=dose_mg&value_column=LEN", "VC 0.5:4|OJ 2:5|"},
    {"s;d;value\nVC;0,5;4\n", "design_column=s,d&known=OJ 0.50|VC 0.50", "VC 0.50:4|"},
    {"n,d,value\n2,0.50,4\n", "design_column=n,d&known=n=1,d=0.5|n=2,d=0.5", "n=2,d=0.5:4|"},
    {"design,value\n1.10,1\n1.1,2\n", "known=1.1|1.10", "1.10:1|1.1:2|"},
    {"design,value\nv 3.10,1\nv 3.1,2\n\"10,20\",3\n", "known=v 3.1|v 3.10|10,20",
     "v 3.10:1|v 3.1:2|10,20:3|"},
    {"design,value\nv 3.10,1\nv 3.1,2\n\"10,20\",3\n", "", "v 3.10:1|v 3.1:2|10,20:3|"},
    {"design,value\n12345678901234567890,1\n12345678901234567891,2\n", "",
     "12345678901234567890:1|12345678901234567891:2|"},
    {"id,value\n007,1\n7,2\n", "subject_column=id&trial", ":1@007|:2@7|"},
    {"subject,value\n007,1\n7,2\n", "where=subject=7&trial", ":2@7|filtered 1"},
    {"subject,design,value\n1,a,1\n", "subject_column=", "a:1|"},
    {"design,value,w,t\na,1,8,\na,x,9,\nb,3,8.0,NA\nb,4,8,LOCF\nc,5,7,\n",
     "where=w=8&where=w=7&where=t=&where=design!=c", "a:1|b:3|filtered 3"},
    {"design,n,mean,variance\na,30,41,90.5\nb,1,2,\n", "", "a:41*30~90.5|b:2|"},
    {"design,n,value\na,30,41\n", "", "a:41|"},
    {"a,1\nb,2\n", "header=no", "a:1|b:2|"},
    {"Runs\na;b\n1,5;2\n;4\n5\n", "layout=wide", "a:1.5|b:2|b:4|a:5|missing 2"},
    {"1,5;2,5\n3,5;0,5\n", "layout=wide", "1:1.5|2:2.5|1:3.5|2:0.5|"},
    {"a\tb\tc\n\t\t3\n", "layout=wide", "c:3|missing 2"},
    {",a,b\n0,5,6\n1,7,8\n", "layout=wide", "a:5|b:6|a:7|b:8|"},
    {"0,10.0\n5,6\n", "layout=wide&known=0|10", "0:5|10:6|"},
    {"1,2,3\n4,5,6\n", "layout=wide&header=yes", "1:4|2:5|3:6|"},
    {"placebo,10,20\n4,5,6\n", "layout=wide", "placebo:4|10:5|20:6|"},
    {"design,value,key,void,observed_at\na,1,k1,true,t\na,2,k2,false,t\n", "", "a:2#k2|filtered 1"},
    {"design,value,key,void,observed_at\n", "", ""},
};

START_TEST(a_file_is_read_as_meant)
{
    char *result = result_of(READ[_i].file, strlen(READ[_i].file), READ[_i].options, describe_rows);
    ck_assert_str_eq(result, READ[_i].expected);
    free(result);
}
END_TEST

static const struct example REFUSED[] = {
    {"", "", "the file is empty"},
    {"design,value\n", "", "line 1: there are no rows"},
    {"PK\3\4", "", "the workbook is damaged"},
    {"\xD0\xCF\x11\xE0", "", "the file is an Excel workbook"},
    {"design,value\né,1\n\xE9,2\n", "", "line 3: this is not UTF-8"},
    {"design,value\n\xE4\xEE\xE7\xE0,1\n", "", "line 2: this is not UTF-8"},
    {"design,value\na,1\n", "encoding=UTF-8//IGNORE", "the encoding"},
    {"design,value\na,\"1,234\"\n", "", "line 2, column 2: \"1,234\" is ambiguous"},
    {"design,value\na,2.5\na,\"1,234\"\n", "", "line 3, column 2: \"1,234\" is ambiguous"},
    {"design;value\na;1.234\na;987\n", "", "line 2, column 2: \"1.234\" is ambiguous"},
    {"design\tvalue\na\t2,5\na\t1.234\n", "", "line 3, column 2: \"1.234\" is ambiguous"},
    {"design;value\na;2,5\n", "decimal=point", "line 2, column 2: \"2,5\" is not a number with"},
    {"design,value\na,1,5\n", "", "line 2, column 3: the row has 3 cells"},
    {"design,value\r\n\r\n\"a\r\nb\",1\r\nc,5 mg\r\n", "", "line 5, column 2: \"5 mg\" is not a"},
    {"design,value\na,NaN\n", "", "line 2, column 2: \"NaN\" is not a number"},
    {"design,value\na,0x10\n", "", "line 2, column 2: \"0x10\" is not a number"},
    {"design,value\na,12 34\n", "", "line 2, column 2: \"12 34\" is not a number"},
    {"design,value\na,\x1B[2J\n", "", "line 2, column 2: \"?[2J\" is not a number"},
    {"design,value\na,1e141\n", "", "line 2, column 2: 1e141 is too large"},
    {"design,value\n\"a,1\nb,2\n\"c,3\n", "", "line 2, column 1: the quotes"},
    {"design,value\na,\"1\n", "", "line 2, column 2: the quotes"},
    {"design,value\na,1\n,2\n", "", "line 3, column 1: the row has a value but no design"},
    {"design,value\na,1\nTotal,1\n", "", "line 3, column 1: line 3 may hold the mean"},
    {"design,value,Value \na,1,2\n", "value_column=VALUE", "line 1, column 3: column 2 is also"},
    {"dose,resp\n1,2\n", "", "line 1: there is no column \"value\", only \"dose\", \"resp\""},
    {"design,value\na,1\n", "where=design=b", "all 1 rows are left out"},
    {"design,value\na,1\n", "where=design", "where must be"},
    {"design,value\na,1\n", "layout=tall", "layout must be long, wide or rows"},
    {"design,value\n0.500,1\n", "known=0.5|0.50", "line 2, column 1: \"0.500\" could be"},
    {"design,value\nv 3.10,1\n", "known=v 3.1|b", "line 2, column 1: the study has no design"},
    {"design,value\n\"1,000\",1\n", "known=1|1000", "line 2, column 1: the study has no design"},
    {"x,y,value\na b,c,1\na,b c,2\n", "design_column=x,y", "line 3, column 1: two different"},
    {"design,value,n,variance\na,1,3,\n", "", "line 2, column 4: a summary of several"},
    {"design,value,n,variance\na,1,2.5,1\n", "", "line 2, column 3: a summary's n"},
    {"0.5,0.50\n1,2\n", "layout=wide&header=yes", "line 1, column 2: an earlier column"},
    {"a,,b\n1,2,3\n", "layout=wide", "line 2, column 2: the column has a value but no name"},
    {"1,2,3\n4,5,6\n", "layout=wide", "line 1: this row could hold values or the names"},
    {"0,10,25\n1.5,2.5,3.5\n1.4,2.2,3.1\n", "layout=wide", "line 1: this row could hold"},
    {"3.5,oops,1.5\n4,5,6\n", "layout=wide", "line 1: this row could hold"},
    {"5,3\n4,5\n", "layout=wide&known=a|b", "line 1, column 1: columns without a header"},
    {",5,3\n,4,5\n", "layout=wide", "line 1, column 1: the first column is empty"},
};

START_TEST(a_doubtful_file_is_refused_with_its_place)
{
    struct buffer start = {0};
    buffer_printf(&start, "refused: %s", REFUSED[_i].expected);
    expect_start(REFUSED[_i].file, strlen(REFUSED[_i].file), REFUSED[_i].options, start.data);
    buffer_free(&start);
}
END_TEST

static const char *const AWKWARD[] = {"=1+1",   "+1", "-0.5",      "@a",  " =x",
                                      "'=x",    "''", "a,\"b\";c", " a ", "\t",
                                      "a\r\nb", "NA", "0.50",      "007", "Total"};

START_TEST(exported_text_reads_back_unchanged)
{
    const char *text = AWKWARD[_i];
    struct buffer file = {0}, expected = {0};
    buffer_text(&file, "value,observed_at,design,subject,key\r\n1,t");
    for (int i = 0; i < 3; i++) {
        buffer_char(&file, ',');
        cell_write(&file, text);
    }
    buffer_printf(&expected, "%s:1@%s#%s|", text, text, text);
    expect_start(file.data, file.length, "", expected.data);
    buffer_free(&file);
    buffer_free(&expected);
}
END_TEST

START_TEST(sizes_past_the_limits_are_refused)
{
    static const struct {
        const char *head, *repeated;
        size_t times;
        const char *options, *expected;
    } cases[] = {
        {"a,b\n", "1,2\n", TABLE_MAX_ROWS / 2, "layout=wide", "a:1|b:2|"},
        {"a,b\n1\n", "1,2\n", TABLE_MAX_ROWS / 2, "layout=wide", "too large: line 250002"},
        {"", "1,", TABLE_MAX_DESIGNS + 2, "layout=wide", "too large: line 1"},
        {"design,value\n\"", "12345678", 200000, "", "refused: line 2, column 1: the cell is"},
        {"value,design\n1,", "x", TABLE_MAX_TEXT + 1, "",
         "refused: line 2, column 2: the design's"},
    };
    struct buffer file = {0};
    buffer_text(&file, cases[_i].head);
    for (size_t i = 0; i < cases[_i].times; i++)
        buffer_text(&file, cases[_i].repeated);
    expect_start(file.data, file.length, cases[_i].options, cases[_i].expected);
    buffer_free(&file);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("table");
    TCase *tests = tcase_create("table");
    tcase_add_loop_test(tests, every_way_of_saving_gives_the_same_rows, 0, COUNT_OF(SAME_AS_CLEAN));
    tcase_add_loop_test(tests, utf16_is_read_with_or_without_a_mark, 0, 4);
    tcase_add_loop_test(tests, a_file_is_read_as_meant, 0, COUNT_OF(READ));
    tcase_add_loop_test(tests, a_doubtful_file_is_refused_with_its_place, 0, COUNT_OF(REFUSED));
    tcase_add_loop_test(tests, exported_text_reads_back_unchanged, 0, COUNT_OF(AWKWARD));
    tcase_add_loop_test(tests, sizes_past_the_limits_are_refused, 0, 5);
    suite_add_tcase(suite, tests);
    return suite;
}
