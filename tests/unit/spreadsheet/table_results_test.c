/* How the table reader makes results of a file's rows: each counts once, and has its design, its
 * outputs and its replication. */
#include "common/base/memory.h"
#include "unit/spreadsheet/examples.h"
#include "unit/support/suite.h"

#define STEPS "ajo,design,askel,value\n1,A,0,0\n1,A,1,4\n2,A,0,0\n2,A,1,6\n3,B,0,1\n3,B,1,3\n"

#define SIX_VALUES "A,4.1\nA,6.5\nA,7.4\nB,3.3\nB,5.4\nB,6.3\n"
#define TWO_OUTPUTS                                                                                \
    "design,mittari,value\nA,w,4\nA,c,40\nA,w,6\nA,c,44\nA,w,5\nA,c,39\n"                          \
    "B,w,3\nB,c,50\nB,w,5\nB,c,54\nB,w,2\nB,c,48\n"

static const struct example ROWS_AND_KEYS[] = {
    {STEPS, "", "A 4 2.5|B 2 2|warning: each \"ajo\" has several rows, in the order of \"askel\""},
    {STEPS, "key_column=ajo", "refused: line 3, column 4: the key \"1\" has another value"},
    {STEPS, "key_column=ajo&repeated_keys=last", "A 2 5|B 1 3|"},
    {STEPS, "key_column=ajo&repeated_keys=mean", "A 2 2.5|B 1 2|"},
    {"ajo,design,value\n1,A,4\n1,A,4\n2,A,6\n2,A,6\n3,B,3\n3,B,3\n", "",
     "A 4 5|B 2 3|warning: rows with the same \"ajo\""},
    {"ajo,design,value\n1,A,4\n1,A,4\n2,A,6\n2,A,6\n3,B,3\n3,B,3\n", "key_column=ajo",
     "A 2 5|B 1 3|"},
    {"ajo,design,value\n1,A,4\n2,A,6\n1,B,3\n2,B,5\n", "key_column=design,ajo", A_B_2},
    {"key,value\nA,4\nA,6\nB,3\nB,5\n", "design_column=key", A_B_2},
    {"design,key,value\nA,w,4\nA,q,1\nA,w,6\nB,w,3\nB,w,5\n", "where=key=w", A_B_2},
    {"design,n,mean,sd\nA,30,41,9.5\nB,30,38.5,8\n", "", "A 30 41|B 30 38.5|"},
    {"design,lkm,ka,kh\nA,30,41,9.5\nB,30,38.5,8\n", "value_column=ka",
     "A 1 41|B 1 38.5|warning: each row counts as one value, and the column \"lkm\""},
    {"design,lkm,ka,kh\nA,30,41,9.5\nB,30,38.5,8\n", "value_column=ka&n_column=lkm&sd_column=kh",
     "A 30 41|B 30 38.5|"},
    {"design,n,mean,sd\nA,30,4,1\nA,33,6,1\nB,31,3,1\nB,29,5,1\n", "value_column=mean",
     A_B_2 "warning: each row counts"},
    {"design,n,mean\nA,30,41\n", "value_column=mean&n_column=n", "refused: summaries need"},
    {"design,value,note\nA,4,75,\n", "",
     "refused: line 2, column 2: the row has 4 cells, but line 1 has 3, so \"4,75\""},
    {"design,value,note\nA,4,75,\n", "decimal=point", "A 1 4|"},
    {"design,value,note\nA,1,234.5,\n", "", "refused: line 2, column 2: the row has 4 cells"},
    {"design,value,,\nA,4,75,\n", "", "refused: line 2, column 2: the row has 3 cells"},
    {"design,value,note\nA,4.5,75,\n", "", "A 1 4.5|"},
    {"run,design,value\n1,10,4,\n2,20,3,\n", "", "10 1 4|20 1 3|"},
    {"design,value\nA,4\nA,6\nB;3\nB;5\nA,5\nA,5\n", "",
     "refused: line 4, column 1: the row is one cell"},
    {"design,value\n\"A,\"\"4\"\"\"\n", "", "refused: line 2, column 1: the row is one cell"},
    {"design  value\n\"low dose\"  4,5\n  B   3\n", "", "low dose 1 4.5|B 1 3|"},
    {"A B C\n1 2 4\n5 6\n", WIDE, "refused: line 3: the row has 2 cells"},
    {"\"A\" \"B\"\n\"1\" 4 3\n\"2\" 6 5\n", WIDE, A_B_2},
    {"design|value\nA|4\nA|6\nB|3\nB|5\n", "", A_B_2},
    {"design,value\nmodel 1,5\nmodel 2,6\n", "", "model 1 1 5|model 2 1 6|"},
    {"[{\"design\": \"A\"}]", "", "refused: the file is JSON"},
    {TWO_OUTPUTS, "", "A 6 23|B 6 27|warning: a design's values differ greatly by the column"},
    {TWO_OUTPUTS, "where=mittari=w", "A 3 5|B 3 3.333|"},
    {"design,value\n" SIX_VALUES SIX_VALUES, "",
     "A 6 6|B 6 5|warning: the values from line 8 on repeat those from line 2 on"},
    {"A,B\n0,1\n1,1\n1,0\n0,1\n1,1\n1,0\n", WIDE, "A 6 0.6667|B 6 0.6667|"},
    {"design,value,count\nA,1,30\nA,0,70\nB,1,55\nB,0,45\n", "",
     "A 2 0.5|B 2 0.5|warning: each row counts as one value, and the column \"count\""},
};

#define GRID "known=1 2|2 1&params={\"nurses\":1,\"doctors\":2}|{\"nurses\":2,\"doctors\":1}"

static const struct example DESIGNS[] = {
    {"DOCTORS,Nurses,value\n2,1,5\n", "design_column=doctors,nurses&" GRID, "1 2 1 5|"},
    {"lääkärit,nurses,value\n2,1,5\n", "design_column=lääkärit,nurses&" GRID,
     "refused: line 2, column 1: the study has no design"},
    {"a,b,value\n2,1,5\n", "design_column=a,b&" GRID, "2 1 1 5|warning: not every design column"},
    {"Beds,nurses,value\n10.0,1,5\n",
     "design_column=beds,nurses&known=nurses=1,beds=10|nurses=10,beds=1", "nurses=1,beds=10 1 5|"},
    {"dose,value\n2,5\n", "design_column=dose&known=1|2&params={\"dose\":2}|{\"dose\":3}",
     "1 1 5|"},
    {"dose;value\n0,5;5\n10 mg;6\n",
     "design_column=dose&known=low|10 mg&params={\"dose\":0.5}|{\"dose\":10}",
     "low 1 5|10 mg 1 6|"},
    {"x,value\n1,5\n", "design_column=x&known=a|b&params={\"x\":1,\"y\":1}|{\"x\":1,\"y\":2}",
     "refused: line 2, column 1: \"1\" could be the design"},
    {"m,p,value\nadam,,4\nsgd,TRUE,5\n",
     "design_column=p,m&known=a|b&params={\"m\":\"adam\"}|{\"m\":\"sgd\",\"p\":true}",
     "a 1 4|b 1 5|"},
    {"ДОЗА,value\n1,5\n", "design_column=доза", "1 1 5|"},
    {"m,p,value\nadam,,4\nsgd,0.9,5\n", "design_column=m,p", "adam 1 4|sgd 0.9 1 5|"},
    {"s,d,value\nVC,1,4\n,2,5\nOJ,1,6\n,2,7\n", "design_column=s,d",
     "refused: line 3, column 1: the row has a value, but this part"},
    {"s,d,value\nVC,1,4\n,2,5\nOJ,1,6\n,2,7\n", "design_column=s,d&fill=down&where=s=OJ",
     "OJ 1 1 6|OJ 2 1 7|"},
    {"id,design,value\n1,,4\n1,A,\n2,B,\n2,,3\n", "subject_column=id", "A 1 4|B 1 3|"},
    {"id,design,value\n1,A,\n1,B,\n1,,4\n", "subject_column=id",
     "refused: line 4, column 2: the row has no design, and other rows"},
    {"design,value\n3.1,4\n3.10,7\n3.9,1\n", "",
     "refused: line 3, column 1: \"3.1\" and \"3.10\" are the same number"},
    {"design,value\n3.1,4\n3.10,7\n3.9,1\n", "design_names=text", "3.1 1 4|3.10 1 7|3.9 1 1|"},
    {"design,value\n2.2,4\n2.20,6\n", "",
     "2.2 2 5|warning: \"2.2\" (line 2) and \"2.20\" (line 3) are taken as one"},
    {"design,value\ncafé,4\ncafe\u0301.,6\n", "", "café 1 4|cafe\u0301. 1 6|warning: \"café\" and"},
    {"design,value\nfast,4\nｆａｓｔ,6\n", "", "fast 1 4|ｆａｓｔ 1 6|warning: \"fast\" and"},
    {"design,value\nPlacebo,4\nplacebo,6\n", "",
     "Placebo 1 4|placebo 1 6|warning: \"Placebo\" and \"placebo\""},
    {"design,value\nA,4\n#A,6\n", "", "A 1 4|#A 1 6|warning: \"#A\" is taken as a design"},
    {"design,value\n# 1,4\n# 2,6\n", "header=yes", "# 1 1 4|# 2 1 6|"},
    {"design,value\nA,4\n〃,6\n", "", "A 1 4|〃 1 6|warning: \"〃\" is taken as a design"},
    {"design,value\n0.3,4\n0.30000000000000004,6\n", "",
     "0.3 1 4|0.30000000000000004 1 6|warning: \"0.3\" and"},
};

static const struct example OUTPUTS[] = {
    {"Busy,design,wait\n80,A,4\n,A,5\n81,B,\n", "outputs=wait|busy?", "A:4,80|A:5,nan|missing 1"},
    {"design,w,ok\nA,4,yes\nB,5,FALSE\n", "outputs=wait|ok!|cost?&value_column=wait=w",
     "A:4,1,nan|B:5,0,nan|"},
    {"design,a,b\nA,4,80\n", "value_column=b&value_column=a", "A:80,4|"},
    {"design,value\nA,4\n", "outputs=wait", "A:4|"},
    {"design,wait\nA,4\n", "outputs=wait|busy", "refused: line 1: there is no column \"busy\""},
    {"design,wait,x\nA,4,5\n", "outputs=wait|busy&value_column=x",
     "refused: \"x\" names no output"},
    {"A,B\n4,5\n", WIDE "&outputs=busy?|wait", "A:nan,4|B:nan,5|"},
    {"A,B\n4,5\n", WIDE "&outputs=busy|wait", "refused: a table in this layout holds one output"},
    {"Run,A,B\n1,4,3\n2,7,6\nMean,5.5,4.5\n", WIDE "&outputs=busy?|wait",
     "A:nan,4|B:nan,3|A:nan,7|B:nan,6|"},
    {"design,run,wait\nA,1,4\nA,2,7\nA,3,1\nA,Mean,4\n", "outputs=busy?|wait",
     "A:nan,4|A:nan,7|A:nan,1|"},
};

static void describe_replications(struct buffer *out, const struct table *table)
{
    for (size_t i = 0; i < table->row_count; i++)
        buffer_printf(out, "%s%u ", table->designs[table->rows[i].design],
                      table->rows[i].replication);
}

static const struct example REPLICATIONS[] = {
    {"A,B\n4,3\n,5\n8,7\n", WIDE "&paired", "A1 B1 B2 A3 B3 "},
    {"A,B\n4,3\n6,1\n", WIDE "&paired&first_replication=11", "A11 B11 A12 B12 "},
    {"run,A,B\n1,4.5,3\n4,6,5.5\n2,7.5,6.5\n", WIDE "&paired", "A1 B1 A4 B4 A2 B2 "},
    {",A,B\n0,4.5,3\n1,6,5.5\n", WIDE "&paired", "A1 B1 A2 B2 "},
    {"r,A,B\n70,4.5,3\n12,6,5.5\n", WIDE "&replication_column=r", "A70 B70 A12 B12 "},
    {"d,r1,r2\nA,4,6\nB,,5\n", ROWS "&paired", "A1 A2 B2 "},
    {"design,replication,value\nA,7,4\nB,7,3\nB,,1\n", "paired", "A7 B7 B0 "},
    {"design,replication,value\nA,7,4\n", "", "A0 "},
    {"design,replication,value\nA,1.5,4\n", "paired",
     "refused: line 2, column 2: a replication must be"},
    {",A,B\n0,,\n1,4.5,3\n2,6,5.5\n", WIDE "&paired", "A2 B2 A3 B3 "},
    {",d,r1,r2\n,A,4,6\n,B,3,5\n", ROWS "&paired&design_column=d", "A1 A2 B1 B2 "},
};

TEST_EACH(each_result_counts_once, ROWS_AND_KEYS, describe_designs)
TEST_EACH(designs_are_found_by_their_params, DESIGNS, describe_designs)
TEST_EACH(each_output_has_a_column, OUTPUTS, describe_rows)
TEST_EACH(each_value_has_its_replication, REPLICATIONS, describe_replications)

Suite *test_suite(void)
{
    Suite *suite = suite_create("table results");
    TCase *tests = tcase_create("table results");
    tcase_add_loop_test(tests, each_result_counts_once, 0, COUNT_OF(ROWS_AND_KEYS));
    tcase_add_loop_test(tests, designs_are_found_by_their_params, 0, COUNT_OF(DESIGNS));
    tcase_add_loop_test(tests, each_output_has_a_column, 0, COUNT_OF(OUTPUTS));
    tcase_add_loop_test(tests, each_value_has_its_replication, 0, COUNT_OF(REPLICATIONS));
    suite_add_tcase(suite, tests);
    return suite;
}
