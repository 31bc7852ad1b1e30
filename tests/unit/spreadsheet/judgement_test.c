/* The table reader on files that hold more than values: counters, headers of numbers, statistics,
 * settings and codes. Headers are in languages that no list of words knows, wherever that matters.
 */
#include "common/base/memory.h"
#include "unit/spreadsheet/examples.h"
#include "unit/support/suite.h"

#define FAST_SLOW "fast 4 0.6|slow 4 0.5|"

static const char *const RUN_HEADERS[] = {
    "Run number", "Replication #", "Rep.",  "Replications", "Trial", "Iteration", "Seed",
    "run_id",     "Day",           "No.",   "Unnamed: 0",   "X",     "...1",      "",
    "Ajo",        "試行",          "Номер",
};

START_TEST(a_column_that_counts_the_rows_is_left_out_whatever_its_name)
{
    static const int counts[][4] = {
        {1, 2, 3, 4}, {0, 1, 2, 3}, {1, 2, 4, 5}, {3, 1, 4, 2}, {101, 102, 103, 104}};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        struct buffer file = {0};
        buffer_printf(&file, "%s,fast,slow\n%d,0.4,0.3\n%d,0.6,0.5\n%d,0.8,0.7\n%d,0.6,0.5\n",
                      RUN_HEADERS[_i], counts[i][0], counts[i][1], counts[i][2], counts[i][3]);
        check_example(&(struct example){file.data, WIDE, FAST_SLOW}, describe_designs);
        check_example(&(struct example){file.data, WIDE "&known=slow|fast", FAST_SLOW},
                      describe_designs);
        buffer_free(&file);
    }
}
END_TEST

static const struct example COLUMNS[] = {
    {"Ajo,siemen,A,B\n1,83749123,4.5,3.5\n2,1290381,6,5\n3,55010293,7.5,6.5\n", WIDE, A_B},
    {"A,B,Ajo\n4.5,3.5,1\n7.5,5,2\n6,6.5,3\n6.1,5.2,4\n5.9,4.8,5\n", WIDE, "A 5 6|B 5 5|"},
    {"Ajo,A,B\n1,12,15\n2,14,11\n3,10,13\n", WIDE, "A 3 12|B 3 13|"},
    {"Ajo,A,B\n1,0,1\n2,1,1\n3,0,0\n4,1,1\n", WIDE, "A 4 0.5|B 4 0.75|"},
    {"Ajo,A,B\n1,4,3\n2,6,5\n3,8,7\n", WIDE,
     "refused: line 2, column 1: the column \"Ajo\" could number"},
    {"Ajo,A,B\n1,4,3\n2,6,5\n3,8,7\n", WIDE "&ignore_column=ajo", A_B},
    {"Ajo,A,B\n1,4,3\n2,6,5\n3,8,7\n", WIDE "&row_numbers=yes", A_B},
    {"Ajo,A,B\n1,4,3\n2,6,5\n3,8,7\n", WIDE "&row_numbers=no", "Ajo 3 2|" A_B},
    {"Ajo,A,B\n1,4,3\n2,6,5\n3,8,7\n", WIDE "&known=A|B", A_B},
    {"C,A,B\n1,4,3\n2,6,5\n3,8,7\n", WIDE "&known=A|B|C", "C 3 2|" A_B},
    {"Päivä,A,B\n7,4.5,3.1\n14,6.2,5.5\n21,5.1,2.4\n28,4.2,5\n", WIDE,
     "refused: line 2, column 1: the column"},
    {"Ajo,A,B\n1,4.5,3\n2,6,5.5\n3,7.5,6.5\n1,4.5,3\n2,6,5.5\n3,7.5,6.5\n", WIDE,
     "refused: line 2, column 1: the column"},
    {"aika,A,B\n0.5,4.1,3\n1,6,5.5\n1.5,5.5,6.5\n2,4.5,3\n2.5,6,5.5\n3,7.5,2.5\n", WIDE,
     "refused: line 2, column 1: the column"},
    {"1,4.5,3.25\n2,7.5,6.75\n3,6.1,5.1\n4,5.9,4.9\n", WIDE, "1 4 6|2 4 5|"},
    {"1,4.5,3.25\n2,7.5,6.75\n3,6.1,5.1\n4,5.9,4.9\n", WIDE "&known=1|2", "1 4 6|2 4 5|"},
    {"1,4.5,3.25\n2,7.5,6.75\n3,6.1,5.1\n4,5.9,4.9\n", WIDE "&known=1|2|3",
     "refused: line 1, column 1: the column 1 could"},
    {",Tulokset,,\n\n,Ajo,A,B\n,1,4.5,3\n,2,6,5.5\n,3,7.5,6.5\n", WIDE, A_B},
    {"Vuosi,A,B\n2019,4,3\n2020,6,5\n2021,8,7\n", WIDE, A_B},
    {"Siemen,A,B\n48271,41,32\n16807,65,51\n69621,52,44\n", WIDE,
     "refused: line 2, column 1: the column"},
    {"Nro,A,B\n2,41,32\n1,65,51\n3,52,44\n", WIDE, "refused: line 2, column 1: the column"},
    {"Annos,eka,toka\n10,4,6\n20,3,5\n40,1,2\n", WIDE, "refused: line 2, column 1: the column"},
    {"N,A,B\n500,4.5,3\n500,6,5.5\n500,7.5,6.5\n", WIDE,
     "N 3 500|" A_B "warning: the column \"N\""},
    {"A,B\n1,4\n2,5\n3,6\n", WIDE, "A 3 2|B 3 5|"},
    {"day,night\n4,3.5\n9,5\n5,6.5\n", WIDE, "day 3 6|night 3 5|"},
    {"A,B,Huomio\n4,3,ok\n6,5,\n8,7,uusittu 2 kertaa\n", WIDE, A_B},
    {"Pvm,A,B\n2024-01-02,4,3\n2024-01-03,6,5\n2024-01-05,8,7\n", WIDE, A_B},
    {"Pvm;A;B\n2.1.2024;4;3\n3.1.2024;6;5\n5.1.2024;8;7\n", WIDE, A_B},
    {",A,B\najo 1,4,3\najo 2,6,5\najo 3,8,7\n", WIDE, A_B},
    {"r1,4.5,3\nr2,6,5.5\nr3,7.5,6.5\n", WIDE, "1 3 6|2 3 5|"},
    {"A,B,C\n4,3,5 mg\n6,5,6 mg\n", WIDE, "refused: line 2, column 3: \"5 mg\" is not a number"},
    {"A,B,C\n4,3,nan\n6,5,nan\n", WIDE, "refused: line 2, column 3: \"nan\" is not a number"},
    {"A,B,C\n4,3,nan\n6,5,nan\n", WIDE "&missing=NaN", A_B_2 "C 0 0|"},
    {"A,B,C\n4,3,x\n6,5,y\n", WIDE "&known=A|B|C",
     "refused: line 2, column 3: \"x\" is not a number"},
    {"A,x,B,y\n4,1,3,7\n6,9,5,2\n", WIDE "&ignore_column=x,4", A_B_2},
    {"A,B\n4,3\nA,B\n6,5\n", WIDE, A_B_2},
    {"Run,A,B\n1,4.5,3\n2,6,5.5\n3,7.5,6.5\n1,7.5,6\n2,5,4.5\n3,5.5,4.5\n", WIDE, "A 6 6|B 6 5|"},
    {"aika,A,B\n1700000061.25,4.5,3\n1700000119.5,6,5.5\n1700000190.75,7.5,4\n1700000243.5,5,6.5\n",
     WIDE, "refused: line 2, column 1: the column \"aika\" could number"},
    {"A,B,,Ka\n4,3,,5.5\n6,5\n8,7\n", WIDE, A_B "Ka 1 5.5|warning: the column \"Ka\" stands apart"},
    {"C,A,B\n900.5,4,3\n1000.25,6,5\n1099.25,8,7\n", WIDE, "C 3 1000|" A_B},
    {"A,,B\n4,,3\n6,,5\n8,,7\n", WIDE, A_B},
    {"A,B,Ero\n4.13,5.27,-1.14\n6.52,3.41,3.11\n7.38,6.38,1\n5.97,4.94,1.03\n5.5,5.1,0.4\n", WIDE,
     "A 5 5.9|B 5 5.02|Ero 5 0.88|warning: \"A\" is \"B\" plus \"Ero\" in each run"},
    {"A,B,Paras\n4.13,5.27,5.27\n6.52,3.41,6.52\n7.38,6.38,7.38\n4.97,5.94,5.94\n5.5,5.1,5.5\n",
     WIDE, "A 5 5.7|B 5 5.22|Paras 5 6.122|warning: \"Paras\" is the highest of the others"},
    {"A,B,C\n4.13,5.27,5.27\n2.52,3.41,3.41\n5.38,6.38,6.38\n4.97,5.94,5.94\n3,5.1,5.1\n", WIDE,
     "A 5 4|B 5 5.22|C 5 5.22|"},
    {"A,B\n4,3\n,\n6,5\n", WIDE "&paired", A_B_2 "warning: the empty row above line 4"},
    {"A,B\n4,3\n,\n6,5\n", WIDE, A_B_2},
};

#define OVER_DOSES "\n1.2,1.8,2.5\n0.9,1.5,3.1\n1.4,2.1,2.8\n"
#define COULD_BE_NAMES "refused: line 1: this row could hold values or the names of designs"

static const struct example HEADERS[] = {
    {"40,20,10" OVER_DOSES, WIDE,
     COULD_BE_NAMES
     ". Set the option header to yes to take it as names, which gives \"40\" (n 3, mean 1.167), "
     "\"20\" (n 3, mean 1.8), \"10\" (n 3, mean 2.8). Or set the option header to no to take it as "
     "values, which gives \"1\" (n 4, mean 10.88)"},
    {"10,0,40" OVER_DOSES, WIDE, COULD_BE_NAMES},
    {"3,1,2" OVER_DOSES, WIDE, COULD_BE_NAMES},
    {"0,1\n4.5,3.5\n6.5,5.5\n", WIDE "&known=1|2", COULD_BE_NAMES},
    {"0,1,2" OVER_DOSES, WIDE "&known=1|2|3", COULD_BE_NAMES},
    {"1,2,3" OVER_DOSES, WIDE "&known=1|2|3", "1 3 1.167|2 3 1.8|3 3 2.8|"},
    {"2.5,0.5,1\n1.234,1.871,2.502\n0.913,1.554,3.118\n", WIDE, COULD_BE_NAMES},
    {"200,100,50\n12,18,27\n14,21,22\n9,16,31\n", WIDE, COULD_BE_NAMES},
    {"40,20,10,0\n12,18,27,23\n14,21,22,19\n9,16,31,17\n", WIDE, COULD_BE_NAMES},
    {"0,1\n4,3\n6,5\n8,7\n", WIDE, COULD_BE_NAMES},
    {"20,10\n4,3\n6,5\n8,7\n", WIDE, COULD_BE_NAMES},
    {"0.5,0.1,0.01\n81.2,78.8,72.5\n80.9,77.5,73.1\n", WIDE, COULD_BE_NAMES},
    {"1.000000000000e+01,2.000000000000e+01,4.000000000000e+01" OVER_DOSES, WIDE, COULD_BE_NAMES},
    {"VIRHE,3\n6,5\n8,7\n", WIDE, COULD_BE_NAMES},
    {"#A,B\n4,3\n6,5\n", WIDE, A_B_2},
    {"% A B\n4 3\n6 5\n", WIDE, A_B_2},
    {",0,1\n0,4.5,3.5\n1,7.5,6.5\n", WIDE, "0 2 6|1 2 5|"},
    {",0,1\n0,1,0\n1,1,1\n2,0,1\n3,1,1\n", WIDE, "0 4 0.75|1 4 0.75|"},
    {"Ajo,40,20\n1,4.5,3\n2,6,5.5\n3,7.5,6.5\n", WIDE, "40 3 6|20 3 5|"},
    {"lume,40,20" OVER_DOSES, WIDE, "lume 3 1.167|40 3 1.8|20 3 2.8|"},
    {"10,100,inf" OVER_DOSES, WIDE, "10 3 1.167|100 3 1.8|inf 3 2.8|"},
    {"0,1\n1,1\n0,0\n1,0\n", WIDE, "1 4 0.5|2 4 0.5|"},
    {"inf,3.5\n6.5,5.5\n", WIDE, "refused: line 1, column 1: \"inf\" is not a number"},
    {"2.5;#WERT!\n6.5;5.5\n", WIDE, "refused: line 1, column 2: \"#WERT!\" is not a number"},
    {"-nan(ind),#DIV/0!\n6.5,5.5\n", WIDE, "refused: line 1, column 1: \"-nan(ind)\" is not a"},
    {"aikakatkaisu,3.5\n6.5,5.5\n8.5,7.5\n", WIDE, COULD_BE_NAMES},
    {"# made on Monday\n# A, B\n4,3\n6,5\n", WIDE, A_B_2},
    {"# A B\n4 3\n6 5\n", WIDE, A_B_2},
    {"# A,B\n4,3\n6,5\n", WIDE "&known=1|2", "1 2 5|2 2 4|"},
    {"# made by hand, in May\n4,3\n6,5\n", WIDE, "1 2 5|2 2 4|"},
    {"# design,value\nA,4\nA,6\nB,3\nB,5\n", "", A_B_2},
    {"siemen,1\npituus,500\n\nA,B\n4,3\n6,5\n", WIDE, A_B_2},
    {"siemen,1\npituus,500\nA,B\n4,3\n6,5\n", WIDE, A_B_2},
    {"asetus,arvo\nsiemen,1\nmalli,klinikka\n\nA,B\n4,3\n6,5\n", WIDE, A_B_2},
    {"siemen,1\npituus,500\n\n4,3\n6,5\n", WIDE, "1 2 5|2 2 4|"},
    {"siemen:,1\n4.5,3.5,2\n6.5,5.5,1\n", WIDE, "1 2 5.5|2 2 4.5|3 2 1.5|"},
    {"A,B\nmin,min\n4,3\n6,5\n", WIDE, "refused: line 2, column 1: \"min\" is not a number"},
    {"A,B\nmin,min\n4,3\n6,5\n", WIDE "&ignore_line=2", A_B_2},
    {"A,B\n4,3\n6,5\n\nC,D\n1,2\n3,1\n", WIDE, "refused: line 5, column 1: \"C\" is not a number"},
    {"name,value\nseed,1\ndesign,all\n\ndesign,rep,value\nA,1,4\nA,2,6\nB,1,3\nB,2,5\n", "", A_B_2},
    {"arm,run,score\nA,1,3\nA,2,7\nB,1,3\nB,2,5\n", "design_column=1&value_column=3", A_B_2},
    {"parameter,value\nseed,1\n\narm,rep,value\nA,1,4\n", "",
     "refused: line 4: there is no column \"design\", only \"arm\", \"rep\""},
    {"# ajo A B\n1 4.5 3\n2 6 5.5\n3 7.5 6.5\n", WIDE, A_B},
    {"# siemen 1\n4 3\n6 5\n", WIDE "&known=1|2", "1 2 5|2 2 4|"},
    {"| A | B |\n|---|--:|\n| 4 | 3 |\n| 6 | 5 |\n", WIDE, A_B_2},
    {"design  value\n------  -----\nA 4\nA 6\nB 3\nB 5\n", "", A_B_2},
    {"A,B\n4,3\n6,5\n# valmis klo 12\n", WIDE, A_B_2},
    {"A B\n4 3\n# tauko 5 min\n6 5\n", WIDE, A_B_2 "warning: line 3 is a title or a comment"},
    {"Odotus\nRun,A,B\n1,4,3\nHinta\nRun,A,B\n2,6,5\n", WIDE, A_B_2 "warning: line 4 is a title"},
    {"Odotus\nA,B\n4,3\nOdotus\nA,B\n6,5\n", WIDE, A_B_2},
    {"design,value\nA,4\nB,3\n\nHinta\nA,6\nB,5\n", "", A_B_2 "warning: line 5 is a title"},
    {",0,1\n0,4.5,3.5\n1,7.5,6.5\n,0,1\n0,5.5,4.5\n1,6.5,5.5\n", WIDE "&header=yes&row_numbers=yes",
     "0 4 6|1 4 5|"},
    {"5,10,20" OVER_DOSES "5,10,20\n", WIDE "&header=yes",
     "5 4 2.125|10 4 3.85|20 4 7.1|warning: line 5 has the numbers of the header"},
    {",0,1\n,1,1\n,0,1\n", WIDE "&header=yes", "0 2 0.5|1 2 1|"},
    {"0,1\n0,1\n1,1\n", WIDE "&header=yes", "0 2 0.5|1 2 1|"},
};

#define COULD_BE_DESIGNS "refused: line 2, column 1: the first column could name designs"

#define LAST_IS_MEAN "n,b,r1,r2,r3\n1,10,4.13,6.52,7.38\n2,10,3.27,5.41,6.38\n3,10,3.7,5.965,6.88\n"

static const struct example DESIGN_ROWS[] = {
    {"Annos,T1,T2,T3\n10,4,6,8\n20,3,5,7\n40,1,2,3\n", WIDE, COULD_BE_DESIGNS},
    {"design,r1,r2\n1,4.5,6\n2,3,5.5\n3,1.5,2\n", WIDE, COULD_BE_DESIGNS},
    {"Tapa,eka,toka,kolmas\nA,4,6,8\nB,3,5,7\n", WIDE, COULD_BE_DESIGNS},
    {"Tapa,eka,toka,kolmas\nA,4,6,8\nB,3,5,7\n", WIDE "&known=A|B", COULD_BE_DESIGNS},
    {"Tapa,T1,T2\n1,4.5,6\n2,3,5.5\n3,1.5,2\n", WIDE, "T1 3 3|T2 3 4.5|warning: both the rows"},
    {"run,S1,S2\n1,4.5,6\n2,3,5.5\n3,1.5,2\n", WIDE, "S1 3 3|S2 3 4.5|"},
    {"control,dose1,dose2\n4,6,8\n7,5,7\n4,1,3\n", WIDE, "control 3 5|dose1 3 4|dose2 3 6|"},
    {"Tapa,eka,toka,kolmas\nA,4,6,8\nB,3,5,7\n", ROWS, A_B},
    {"A,4,6,8\nB,3,7\nC,1,9,2,4\n", ROWS, "A 3 6|B 2 5|C 4 4|"},
    {",1,2,3\nA,4,6,8\nB,3,5,7\n", ROWS, A_B},
    {"Tapa,1,2,3\nA,4,6,8\nB,3,5,7\n", ROWS, "refused: line 1: this row could number"},
    {"Tapa,1,2,3\nA,4,6,8\nB,3,5,7\n", ROWS "&known=A|B", A_B},
    {"Tapa;T1;T2;T3;Keskiarvo;Hajonta\nA;4;6;8;6;2\nB;3;5;7;5;2\n", ROWS, A_B},
    {"Tapa,T1,T2,T3\nA,4.1,6.2,7.7\nB,3.3,5.4,6.3\nYhteensä,7.4,11.6,14\nC,1,2,4\n",
     ROWS "&ignore_line=4-5", A_B},
    {"Tapa,T1,T2,T3\nA,4.11,6.22,7.67\nB,3.33,5.44,6.23\nYhteensä,7.44,11.66,13.9\n", ROWS, A_B},
    {"n,b,r1,r2\n1,10,4,6\n2,10,3,5\n", ROWS "&design_column=n,b", "1 10 2 5|2 10 2 4|"},
    /* A design of the study is no summary, however it is spelt, though its values are the mean. */
    {LAST_IS_MEAN, ROWS "&design_column=n,b&known=1 10|2 10|3 10",
     "1 10 3 6.01|2 10 3 5.02|3 10 3 5.515|"},
    {LAST_IS_MEAN,
     ROWS "&design_column=n&ignore_column=b&known=A|B|C&params={\"n\":1}|{\"n\":2}|{\"n\":3}",
     "A 3 6.01|B 3 5.02|C 3 5.515|"},
    {"plan,value\nearly,4.13\nearly,6.52\nlate,3.27\nlate,5.41\naverage,4.8325\n",
     "design_column=plan&known=A|B|C&params={\"plan\":\"early\"}|{\"plan\":\"late\"}|"
     "{\"plan\":\"average\"}",
     "A 2 5.325|B 2 4.34|C 1 4.832|"},
    {"n,beds,r1,r2\n1,10,4,6\n2,12,3,5\n", ROWS,
     "refused: line 1, column 2: the column \"beds\" is not numbered"},
    {"Lajike,2019,2020,2021\nA,4.5,6,7.5\nB,3.5,5.2,6.3\n", ROWS,
     "refused: line 1: this row could number"},
    {"Päivä,7,14,21,28,35\nA,41,62,55,47,50\nB,38,52,44,61,49\n", ROWS,
     "refused: line 1: this row could number"},
    {"Tapa,4711,815,42\nA,4.5,6.1,7.4\nB,3.5,5.2,6.3\n", ROWS,
     "refused: line 1: this row could number"},
    {"Tapa,4711,815,42\nA,4.5,6.1,7.4\nB,3.5,5.2,6.3\n", ROWS "&header=yes", A_B},
    {"C,410,630,520\nA,4,6,8\nB,3,5,7\n", ROWS, "C 3 520|" A_B},
    {"Tapa,r1,r2,r3\nsiemen,11,12,13\nA,4.5,6.1,7.4\nB,3.5,5.2,6.3\n", ROWS,
     "siemen 3 12|" A_B "warning: line 2 is unlike the rows below it"},
    {",Tapa,r1,r2,r3\n0,A,4,6,8\n1,B,3,5,7\n", ROWS, A_B},
    {",Tapa,r1,r2,r3\n,A,4,6,8\n,B,3,5,7\n", ROWS, A_B},
    {"Tapa,x1,r1,r2,r3\nA,10,4,6,8\nB,20,3,5,7\n", ROWS,
     "refused: line 1, column 2: the column \"x1\" is not numbered"},
    {"r1,r2,Tapa\n4,6,A\n3,5,B\n", ROWS,
     "refused: line 1, column 1: the column \"r1\" is headed as a replication is"},
    {"r1,r2,Tapa\n4,6,A\n3,5,B\n", ROWS "&design_column=tapa", A_B_2},
    {"Tapa,Jan 24,Feb 24,Mar 24\nA,4,6,8\nB,3,5,7\n", ROWS, A_B},
    {"Tapa,eka,toka\nA,4,6\nB,3,5\nA,7,3\n", ROWS,
     "A 4 5|B 2 4|warning: line 4 has the design of an earlier line"},
};

#define LONG_A "design,ajo,value\nA,1,4\nA,2,6\nA,3,8\n"
#define LONG_B "B,1,3\nB,2,5\nB,3,7\n"
#define FINE "design,value\nA,4.13\nA,6.52\nA,7.38\nB,3.27\nB,5.41\nB,6.38\n"
#define FINE_A_B "A 3 6.01|B 3 5.02|"

static const struct example SUMMARY_ROWS[] = {
    {LONG_A "A,Keskiarvo,6\nA,Hajonta,2\n" LONG_B "B,Keskiarvo,5\nB,Hajonta,2\n", "", A_B},
    {LONG_A LONG_B "A,Yhteensä,18\nB,Yhteensä,15\n", "", A_B},
    {LONG_A "A,ka,6\nA,95% LV,4.97\n" LONG_B "B,ka,5\nB,95% LV,4.97\n", "", A_B},
    {"design,ajo,value\nA,ka,6\nA,r1,4\nA,r2,6\nA,r3,8\nB,ka,5\nB,r1,3\nB,r2,5\nB,r3,7\n", "", A_B},
    {LONG_A "A,,6\n" LONG_B "B,,5\n", "", A_B},
    {LONG_A "A,Mean,6\n" LONG_B, "", A_B},
    {LONG_A "A,Median,6.5\n" LONG_B "B,Median,5.5\n", "",
     "refused: line 5, column 3: lines 5, 9 may hold the summary"},
    {LONG_A "A,,6\n" LONG_B "B,,5\n", "summary_rows=keep", "A 4 6|B 4 5|"},
    {LONG_A "A,lisä,9\n" LONG_B "B,lisä,1\n", "", "A 4 6.75|B 4 4|warning: lines 5, 9 may hold"},
    {"design,laji,value\nA,x,4.1\nA,x,6.2\nA,x,7.7\nA,y,6.0\nB,x,3.3\nB,x,5.4\nB,x,6.3\nB,y,5.0\n",
     "", A_B},
    {"design,note,value\nA,,4\nA,,8\nA,rerun,6\nB,,3\nB,,5\nB,,7\n", "", A_B},
    {FINE "Keskiarvo,5.515\nHajonta,1.567\n", "", FINE_A_B},
    {FINE "Keskiarvo,5.515\nHajonta,1.567\n", "known=A|B", FINE_A_B},
    {FINE "\nYhteensä,33.09\n", "", FINE_A_B},
    {FINE ",33.09\n", "", FINE_A_B},
    {FINE "Total,40\n", "", "refused: line 8, column 1: line 8 may hold the summary"},
    {FINE "\nsiemen,12\npituus,50\n", "",
     "refused: line 9, column 1: lines 9, 10 may hold the summary or settings"},
    {"design,value\nKaikki,5.515\nA,4.13\nA,6.52\nA,7.38\nB,3.27\nB,5.41\nB,6.38\n", "", FINE_A_B},
    {FINE "A ka,6.01\nB ka,5.02\n", "", FINE_A_B},
    {FINE "Pienin,3.27\nSuurin,7.38\n", "", "refused: line 8, column 1: lines 8, 9 may hold"},
    {LONG_A "A,0,6\n" LONG_B "B,0,5\n", "",
     "refused: line 5, column 3: lines 5, 9 may hold the mean"},
    {"A,B\n4,3\n6,5\n8,7\n\n6,5\n", WIDE, "refused: line 6, column 1: line 6 may hold the mean"},
    {"A,B,Yht\n4,3,7\n6,5,11\n8,7,15\n", WIDE,
     "refused: line 2, column 3: column \"Yht\" may hold the sum"},
    {FINE "C,9.5\n", "", FINE_A_B "C 1 9.5|"},
    {"design,value\nA,4\nA,6\nA,8\nB,3\nB,5\nB,7\nKeskiarvo,5.5\n", "",
     "refused: line 8, column 1: line 8 may hold the mean"},
    {"design,value\nA,4.13\nA,6.52\nA,7.38\nA ka,6.01\nB,3.27\nB,5.41\nB,6.38\nB "
     "ka,5.02\nKaikki,5.515\n",
     "", FINE_A_B},
    {"design,value\nA,4.13\nA,6.52\nA,7.38\nka,6.01\nB,3.27\nB,5.41\nB,6.38\nka,5.02\n", "",
     FINE_A_B},
    {"design,value\nA,4.13\nA,6.52\nA,7.38\nA,6.01\nB,3.27\nB,5.41\nB,6.38\nB,5.02\n", "",
     "refused: line 5, column 2: lines 5, 9 may hold the mean of each design"},
    {"design,value\nA,4.13\nA,6.52\nA,7.38\nA,6.01\nB,3.27\nB,5.41\nB,6.38\nB,5.02\n",
     "summary_rows=skip", FINE_A_B},
    {"design,value\nA,4\nA,6\nA,5\nB,3\nB,5\nB,4\n", "", "A 3 5|B 3 4|"},
    {"Ajo,A,B\n1,4.5,3\n2,6,5.5\n3,7.5,6.5\nKeskiarvo,6,5\nHajonta,1.5,1.8\n", WIDE, A_B},
    {"Ajo,A,B\n1,4.5,3\n2,6,5.5\n3,7.5,6.5\n,18,15\n", WIDE, A_B},
    {"A,B,\n4.5,3,\n6,5.5,\n7.5,6.5,\n6,5,Mean\n", WIDE, A_B},
    {"A,B\n4.13,3.27\n6.52,5.41\n7.38,6.38\n6.01,5.02\n1.684,1.591\n", WIDE, FINE_A_B},
    {"A,B\n4.13,3.27\n6.52,5.41\n7.38,6.38\n18.03,15.06\n", WIDE, FINE_A_B},
    {"A,B\n4,3\n6,5\n8,7\n18,15\n", WIDE, "refused: line 5, column 1: line 5 may hold the sum"},
    {"A,B\n4,3\n6,5\n8,7\n6,5\n", WIDE, "A 4 6|B 4 5|warning: line 5 may hold the mean"},
    {"A,B,Ka\n4.13,3.27,3.7\n6.52,5.41,5.965\n7.38,6.38,6.88\n", WIDE, FINE_A_B},
    {"A,B,Mean\n4.13,3.27,3.7\n6.52,5.41,5.965\n7.38,6.38,6.88\n", WIDE, FINE_A_B},
    {"A,B,Ka\n4.13,3.27,3.7\n6.52,5.41,5.965\n7.38,6.38,6.88\n", WIDE "&known=A|B", FINE_A_B},
    {",A,B\n0,4.5,3\n1,6,5.5\n2,7.5,6.5\ncount,3,3\nmean,6,5\n25%,5.25,4.25\n75%,6.75,6\n", WIDE,
     A_B},
    {"Ajo,A,B\n1,4.5,3\n2,6,5.5\n3,7.5,6.5\nsiemen,42\n", WIDE,
     "refused: line 5, column 2: line 5 may hold the summary or settings"},
    {"Ajo,A,B\npalvelimet,9,11\n1,4.5,3\n2,6,5.5\n3,7.5,6.5\n", WIDE,
     "refused: line 2, column 2: line 2 may hold the summary or settings"},
    {"design,ajo,value\nA,1,4.13\n,2,6.52\n,3,7.38\nB,1,3.27\n,2,5.41\n,3,6.38\n,Kaikki,33.09\n",
     "fill=down", "refused: line 8, column 3: line 8 may hold the sum"},
    {"design,n,mean,sd\nA,30,41.2,9.5\nB,30,38.5,8.1\n", ROWS,
     "refused: line 1: the table gives each design's mean"},
    {"x,A,B\nn,30,30\nmean,41.2,38.5\nsd,9.5,8.1\n", WIDE "&row_numbers=yes",
     "refused: line 1: the table gives each design's mean"},
};

#define LOW "design,value\nlow,4\nlow,6\nlow,5.5\nhigh,7\n"
#define IS_A_CODE(code) "refused: line 6, column 2: " code " is far from the other values"

static const struct example CODES[] = {
    {LOW "high,-99\nhigh,9\n", "", IS_A_CODE("-99")},
    {LOW "high,-95\nhigh,-98\n", "", IS_A_CODE("-95")},
    {LOW "high,999\nhigh,999\n", "", IS_A_CODE("999")},
    {LOW "high,-999.25\n", "", IS_A_CODE("-999.25")},
    {LOW "high,8888\n", "", IS_A_CODE("8888")},
    {LOW "high,-9\n", "", IS_A_CODE("-9")},
    {LOW "high,-99.0\nhigh,9\n", "missing=-99", "low 3 5.167|high 2 8|"},
    {LOW "high,-98\nhigh,-99\n", "missing=-99", IS_A_CODE("-98")},
    {LOW "high,-99\n", "missing=", "low 3 5.167|high 2 -46|"},
    {LOW "high,-1\n", "", "low 3 5.167|high 2 3|warning: -1 in line 6 is far"},
    {LOW "high,850\nhigh,8\n", "", "low 3 5.167|high 3 288.3|warning: 850 in line 6 is far"},
    {LOW "high,8\nhigh,-1000\nhigh,-2000\n", "",
     "low 3 5.167|high 4 -746.2|warning: -2000 in line 8 is far"},
    {LOW "high,puuttuu\n", "missing=puuttuu", "low 3 5.167|high 1 7|"},
    {"design,value\na,120\na,15\nb,230\nb,88\nb,-99\n", "", IS_A_CODE("-99")},
    {"design,value\na,95\na,99\nb,104\nb,88\nb,97\n", "", "a 2 97|b 3 96.33|"},
    {"design,value\na,-95\na,-99\nb,-104\nb,-88\nb,-97\n", "", "a 2 -97|b 3 -96.33|"},
    {"design,value\na,0\na,1\na,-1\nb,1\nb,0\nb,1\n", "", "a 3 0|b 3 0.6667|"},
    {"A,B\n0,1\n1,1\n1,99\n0,0\n", WIDE, "refused: line 4, column 2: 99 is far"},
    {LOW "high,1e20\n", "", IS_A_CODE("1e+20")},
    {LOW "high,6.5\nhigh,0\nhigh,5.5\n", "", "low 3 5.167|high 4 4.75|warning: 0 in line 7 is far"},
    {"design,value\nA,987\nA,1.013\nB,950\nB,900\n", "",
     "A 2 494|B 2 925|warning: 1.013 in line 3 is read with a decimal point"},
    {"design,value\nA,987\nA,1.013\nB,950\nB,900\n", "decimal=comma", "A 2 1000|B 2 925|"},
    {"design,value\nA,1.987\nA,1.013\nB,950\nB,900\n", "", "A 2 1.5|B 2 925|"},
};

TEST_EACH(columns_that_are_no_designs_are_told_from_those_that_are, COLUMNS, describe_designs)
TEST_EACH(the_header_is_found_or_asked_for, HEADERS, describe_designs)
TEST_EACH(a_row_for_each_design_is_read_and_never_taken_for_wide, DESIGN_ROWS, describe_designs)
TEST_EACH(rows_that_sum_up_others_are_no_values, SUMMARY_ROWS, describe_designs)
TEST_EACH(a_code_for_missing_is_no_value, CODES, describe_designs)

Suite *test_suite(void)
{
    Suite *suite = suite_create("judgement");
    TCase *tests = tcase_create("judgement");
    tcase_add_loop_test(tests, a_column_that_counts_the_rows_is_left_out_whatever_its_name, 0,
                        COUNT_OF(RUN_HEADERS));
    tcase_add_loop_test(tests, columns_that_are_no_designs_are_told_from_those_that_are, 0,
                        COUNT_OF(COLUMNS));
    tcase_add_loop_test(tests, the_header_is_found_or_asked_for, 0, COUNT_OF(HEADERS));
    tcase_add_loop_test(tests, a_row_for_each_design_is_read_and_never_taken_for_wide, 0,
                        COUNT_OF(DESIGN_ROWS));
    tcase_add_loop_test(tests, rows_that_sum_up_others_are_no_values, 0, COUNT_OF(SUMMARY_ROWS));
    tcase_add_loop_test(tests, a_code_for_missing_is_no_value, 0, COUNT_OF(CODES));
    suite_add_tcase(suite, tests);
    return suite;
}
