// Tables as spreadsheets save them: with dates, clock times and grouped thousands.
#include "support.hpp"

namespace
{

Problem fed_by(const std::string &table)
{
    return flood("[grid]\nx = 0, 1e5\ncells = 2\n[time]\nend = 2 h\nmax_step = 600\n[source.a]\nat = 1\ndischarge = " +
                 table + "\n");
}

} // namespace

TEST_CASE("times may be dates or clock times")
{
    const Folder folder;
    // A triangle of 2 m3/s, half an hour up and half an hour down.
    const std::string table =
        GENERATE("time,q\n2024-02-28 23:30,0\n2024-02-29 00:00,2\n2024-02-29 00:30,0\n",
                 "2024-03-31T01:30:00+01:00,0\n2024-03-31T03:00:00+02:00,2\n2024-03-31T01:30:00.000Z,0\n",
                 "Pegel Süd\nDatum;Uhrzeit;Q [m3/s]\n31.12.2023;23:30;0,0\n01.01.2024;00:00;2,0\n;00:30;0,0\n",
                 "Date (UTC),Flow\n1/31/24 11:30 PM,0\n2/1/24 12:00 AM,2\n2/1/24 12:30 AM,0\n",
                 "31/01/2024 23:30\t0\n01/02/2024 00:00\t2\n01/02/2024 00:30\t0\n",
                 "03/04/2024 10:00,0\n03/04/2024 10:30,2\n03/04/2024 11:00,0\n",
                 "\"Mar 1, 2024 11:30 am\",0\n\"Mar 1, 2024 12:00 pm\",2\n\"Mar 1, 2024 12:30 pm\",0\n",
                 "01-Mar-2024 23:30,0\n01-Mar-2024 24:00,2\n02-Mar-2024 00:30,0\n",
                 "time q\n2024-03-01 10:00 0\n2024-03-01 10:30 2\n2024-03-01 11:00 0\n",
                 "station,when,q\nA,2024/3/1 10:00,0\nA,2024/3/1 10:30,2\nA,2024/3/1 11:00,0\n",
                 "time [hh:mm],q\n0:00,0\n0:30,2\n1:00,0\n", "time [mm:ss],q\n0:00,0\n30:00,2\n60:00,0\n",
                 "23:30:00;0\n00:00:00;2\n00:30:00;0\n");
    INFO(table);
    Run run(fed_by(folder.write("q.csv", table)));
    CHECK(run.advance(1800).result("volume_sources") == Approx(1800).epsilon(1e-12));
    CHECK(run.finish().result("volume_sources") == Approx(3600).epsilon(1e-12));
}

TEST_CASE("start places tables in time, and tables that begin apart need it")
{
    const Folder folder;
    const Problem early = fed_by(folder.write("a.csv", "2024-03-01 10:00,1\n2024-03-01 11:00,1\n2024-03-01 11:00,0\n"));
    CHECK_THAT(Run(early).messages(), Contains("time 0 is 2024-03-01 10:00:00"));
    CHECK(result_of(early.with({{"case.start", "1 March 2024 10:45"}}), "volume_sources") == Approx(900));
    const Problem both = early.with(
        {{"source.b.at", "2"}, {"source.b.discharge", folder.write("b.csv", "11:30,0\n11:30,2\n13:00,2\n")}});
    CHECK_THAT(refusal(both), Contains("b.csv:1") && Contains("start in [case]"));
    CHECK(result_of(both.with({{"case.start", "2024-03-01T10:00"}}), "volume_sources") == Approx(3600 + 3600));
    CHECK_THAT(refusal(early.with({{"case.start", "3/4/2024"}})), Contains("start needs a date"));
}

TEST_CASE("dates that are ambiguous or wrong are refused")
{
    const Folder folder;
    const auto [table, message] = GENERATE(Catch::Generators::table<std::string, std::string>({
        {"01/03/2024,1\n02/03/2024,2\n", "q.csv:1: the dates are ambiguous"},
        {"2023-02-28,1\n2023-02-29,2\n", "q.csv:2: there is no day 29"},
        {"2024-03-01 10:00,1\n2024-03-01 10:75,2\n", "q.csv:2: \"2024-03-01 10:75\" is no date"},
        {"2024-03-01 10:00,1\n11:00,2\n", "q.csv:2: either all rows"},
        {"Date,q\n45352.5,1\n45353,2\n", "q.csv:2: the date is the number 45352.5"},
        {"10:00,1\n09:00,2\n", "q.csv:2: the time must increase"},
    }));
    CHECK_THAT(refusal(fed_by(folder.write("q.csv", table))), Contains(message));
}

TEST_CASE("a Greek name of a file is found from a case in the Greek code page")
{
    const Folder folder;
    folder.write("ροή 1.csv", "0,1\n7200,1\n");
    const std::string path = folder.write("case.ini", fed_by("\xF1\xEF\xDE 1.csv").text);
    CHECK(result_of(from_file(path), "volume_sources") == Approx(7200));
}

TEST_CASE("thousands may be grouped where that has one meaning")
{
    const Folder folder;
    const std::string table =
        GENERATE("0,\"1,250.5\"\n\"7,200.0\",\"1,250.5\"\n", "0;1.250,5\n7200;1.250,50\n",
                 "0\t1 250,5\n7 200\t1'250,5\n", "t,q,remark\n0,1250.5,\"two\nlines\"\n7200,1250.5,\n");
    INFO(table);
    CHECK(result_of(fed_by(folder.write("q.csv", table)), "volume_sources") == Approx(7200 * 1250.5));
    CHECK(result_of(fed_by(folder.write("q.csv", "10 250,5\n20 250,5\n")), "volume_sources") == Approx(7200 * 250.5));
    CHECK_THAT(refusal(fed_by(folder.write("q.csv", "0;1,250.5\n7200;1,500\n"))), Contains("ambiguous"));
    CHECK_THAT(Run(fed_by(folder.write("q.csv", "45352.5,0\n45353,2\n"))).messages(), Contains("spreadsheet's dates"));
}
