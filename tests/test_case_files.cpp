// Reading cases, values and tables.
#include "support.hpp"

static double depth_of(const std::string &value, const Settings &more = {})
{
    return Run(pond().with(more).with({{"initial.depth", value}})).field("depth")[0];
}

static std::string depth_refusal(const std::string &value) { return refusal(pond().with({{"initial.depth", value}})); }

static std::string utf16(const std::string &latin1, bool little)
{
    std::string wide;
    for (const char c : latin1)
        wide += little ? std::string{c, '\0'} : std::string{'\0', c};
    return wide;
}

TEST_CASE("all mistakes of a case are reported in one go with their lines")
{
    const std::string message = refusal(
        flood("[grid]\nx = 0, 10\nx = 0, 20\ncells = 2.5\n[physics]\nmaning = 0.03\ngravity = -1\n[rian]\n[time]\nend "
              "= 3 kg\n"
              "[rain]\nrate = nowhere.csv\nwhat is this\n[grid]\n[probe]\n[expect]\nsteps = 3\n[exact]\ndept = 1\n"));
    for (const char *expected :
         {"test.ini:5: duplicate key \"x\"; it is first set on line 4", "test.ini:6: cells takes whole numbers",
          "test.ini:8: unknown key \"maning\" in [physics]; did you mean \"manning\"?",
          "test.ini:9: gravity is -1, but must be above 0",
          "test.ini:10: unknown section [rian]; did you mean \"rain\"?", "test.ini:12: wrong unit \"kg\" for end",
          "test.ini:14: cannot open \"nowhere.csv\"", "test.ini:15: expected \"key = value\"",
          "test.ini:16: duplicate section [grid]", "test.ini:17: [probe] needs a name",
          "test.ini:19: write what steps should be", "test.ini:21: unknown field \"dept\""})
        CHECK_THAT(message, Contains(expected));
}

TEST_CASE("what a case lacks is named")
{
    CHECK_THAT(refusal(from_file("no-such.ini")), Contains("cannot open \"no-such.ini\""));
    CHECK_THAT(refusal(pond().with({{"case.model", ""}})), Contains("model = shallow-water"));
    CHECK_THAT(refusal(pond().with({{"case.model", "shallow_water"}})), Contains("did you mean \"shallow-water\""));
    CHECK_THAT(refusal(pond().with({{"time.end", ""}})), Contains("[time] needs the key \"end\""));
    CHECK_THAT(refusal(pond().with({{"grid.cells", ""}})), Contains("needs x and cells"));
    CHECK_THAT(refusal(pond().with({{"grid.manning", "0"}})),
               Contains("--set grid.manning") && Contains("belongs in [physics]"));
    CHECK_THAT(refusal(pond().with({{"manning", "0"}})), Contains("with its section"));
    CHECK_THAT(refusal(pond().with({{"expect.volume_eror", "< 1"}})), Contains("did you mean \"volume_error\""));
}

TEST_CASE("numbers take units")
{
    CHECK(depth_of("25 cm") == Approx(0.25));
    CHECK(depth_of("2ft") == Approx(0.6096));
    CHECK(depth_of("1.e1") == 10);
    CHECK(depth_of("2*x + 1 [mm]") == Approx(0.002));
    CHECK(Run(pond().with({{"time.end", "2 h"}})).info().progress.end == 7200);
    CHECK(Run(pond().with({{"grid.x", "-100 cm, 0.009 km"}})).result("volume_initial") == Approx(100));
    CHECK(Run(pond().with({{"source.s.at", "1, 1"}, {"source.s.discharge", "10 cfs"}})).finish().result("volume_in") ==
          Approx(0.28316846592));
    CHECK_THAT(depth_refusal("2 s"), Contains("wrong unit \"s\"") && Contains("convert to m"));
    CHECK_THAT(depth_refusal("2 blorks"), Contains("unknown unit \"blorks\""));
    CHECK_THAT(depth_refusal("2 cm [m]"), Contains("two units"));
    CHECK_THAT(refusal(pond().with({{"time.end", "2 Hz"}})), Contains("wrong unit"));
}

TEST_CASE("expressions have their functions and refuse the usual slips")
{
    CHECK(depth_of("pi") == M_PI);
    CHECK(depth_of("floor(2.7) + erf(0.5) + erfc(0.5) + max(0, -x^2)") == Approx(3));
    CHECK(depth_of("x <= 0.5 && y == 0.5 ? 4 : 0") == 4);
    CHECK_THAT(depth_refusal("1,5"), Contains("decimals with a point"));
    CHECK_THAT(depth_refusal("1 500"), Contains("cannot read"));
    CHECK_THAT(depth_refusal("x = 3 ? 1 : 0"), Contains("single \"=\""));
    CHECK_THAT(depth_refusal("t"), Contains("cannot depend on t"));
    CHECK_THAT(depth_refusal("(1 + x"), Contains("cannot read"));
    CHECK_THAT(depth_refusal("nan"), Contains("unknown name"));
    CHECK_THAT(depth_refusal("1e999"), Contains("must be"));
    CHECK_THAT(depth_refusal("3 - x"), Contains("depth is -0.5 at x = 3.5, y = 0.5"));
    CHECK_THAT(depth_refusal("sqrt(4 - y)"), Contains("no value") && Contains("y = 4.5"));
    CHECK_THAT(depth_refusal(std::string(5000, '(')), Contains("longer than"));
    CHECK_THAT(refusal(pond().with({{"source.s.at", "1, 1"}, {"source.s.discharge", "0.5 - t"}})),
               Contains("at t = 0.5"));
}

TEST_CASE("parameters build on each other and keep their units")
{
    const Settings parameters = {{"parameters.a", "50 cm"},
                                 {"parameters.A", "4*a"},
                                 {"parameters.wait", "1 min"},
                                 {"parameters.angle", "30 deg"}};
    CHECK(depth_of("A + a", parameters) == Approx(2.5));
    CHECK(depth_of("1*angle", parameters) == Approx(30));
    CHECK_THAT(refusal(pond().with(parameters).with({{"initial.depth", "wait"}})), Contains("wrong unit \"min\""));
    CHECK_THAT(refusal(pond().with(parameters).with({{"initial.depth", "2*angel"}})),
               Contains("did you mean \"angle\""));
    CHECK_THAT(refusal(pond().with({{"parameters.x", "1"}})), Contains("cannot name a parameter"));
}

TEST_CASE("a case reads the same however it was saved")
{
    const std::string rest = "[grid]\nx = 0, 2\ncells = 2\n[initial]\ndepth = 3\n[time]\nend = 1",
                      latin1 = "[case]\nmodel = shallow-water\ntitle = Fr\xE9jus\n" + rest;
    const std::string text = GENERATE_COPY(
        as<std::string>{}, std::string(latin1), "\xFF\xFE" + utf16(latin1, true), utf16(latin1, false),
        "\xEF\xBB\xBF[CASE]\r\n\tModel\t=\tShallow-Water # which\r\ntitle: \"Fréjus\" ; where\r" + rest,
        "[ case ] ; first\nmodel=shallow-water\ntitle\u00A0=\u00A0\u201CFréjus\u201D\n" + rest + "; s\n\n");
    const Folder folder;
    const Run run(from_file(folder.write("a case.ini", text)));
    CHECK(run.info().title == std::string("Fréjus"));
    CHECK(run.result("volume_initial") == 6);
}

TEST_CASE("a file that is no case is refused")
{
    const Folder folder;
    CHECK_THAT(refusal(from_file(source("cases/shallow-water/jacksboro.tif"))), Contains("not a text file"));
    CHECK_THAT(refusal(from_file(folder.write("huge.ini", std::string(5 << 20, ' ')))), Contains("limit of 4 MB"));
    CHECK_THAT(refusal(from_file(folder / "")), Contains("directory"));
}

static Problem fed_by(const Folder &folder, const std::string &table, const std::string &suffix = "")
{
    folder.write("flow table.csv", table);
    return from_file(folder.write("case.ini", "[case]\nmodel = shallow-water\n[grid]\nx = 0, 1000\ncells = "
                                              "1\n[time]\nend = 120\n[source.s]\nat = 1\ndischarge = flow table.csv" +
                                                  suffix));
}

TEST_CASE("a table reads the same however it was saved")
{
    // A triangle of 120 s and 2.5 m3/s.
    const auto [text, suffix] = GENERATE(table<std::string, std::string>({
        {"0,0\n60,2.5\n120,0", ""},
        {"time [min],Q [l/s]\r\n0,0\r\n1,2500\r\n2,0\r\n\r\n", ""},
        {"time,Q\n0,0\n60,2500\n120,0\n", " [l/s]"},
        {"\xEF\xBB\xBFsep=;\nGauge 7, 2024;\n;\nZeit (s);Q (m³/s)\n0;0\n;\n60;2,5\n120;0\n", ""},
        {"\"t\",\"Q\"\n\"0\",\"0\"\n\"60\",\"2,5\"\n\"120\",\"0\"\n", ""},
        {"# made up\ntime_min\tflow\t\n0\t0\t\n1\t2.5\t\n2\t0\t\n", ""},
        {"t [min]   Q [m3/s]\n 0   0\n 1   2.5E+00\n 2   0\n", ""},
        {"time,Q\nmin,l/s\n0,0\n1,2500\n2,0\n", ""},
        {",time,Q\n0,0,0\n1,60,2.5\n2,120,0\n", ""},
        {"TIME [MIN],FLOW [L/S],BY\n0,0,Ann\n1,2500,Bo\n2,0,Bo\n", ""},
        {"Q,time\n0,0\n2.5,60\n0,120\n", ""},
        {"time,level,peak,remark\n0,9,0,\"dry, so far\"\n60,9,2.5,\n120,9,0,end\n", ":peak"},
    }));
    INFO(text);
    const Folder folder;
    CHECK(Run(fed_by(folder, text, suffix)).finish().result("volume_in") == Approx(150).epsilon(1e-13));
}

TEST_CASE("a table that is wrong or ambiguous is refused with its line")
{
    const auto [text, expected] = GENERATE(table<std::string, std::string>({
        {"t,Q\n0,0\n60,1\n30,1\n", "csv:4: the time must increase"},
        {"t,Q\n0,0\n60,1\n60,2\n60,3\n", "csv:5: this is the third row"},
        {"t,Q\n0,0\n60,-1\n", "csv:3: discharge is -1"},
        {"t,Q\n0,0\n60,\n90,1\n", "csv:3: column 2 needs a plain number"},
        {"t,Q\nO,5\n60,1\n", "csv:2: column 1 needs a plain number"},
        {"t,Q\n0,0\n#DIV/0!,1\n90,0\n", "csv:3: column 1 needs a plain number"},
        {"t,Q\n0,0\n60,NaN\n", "csv:3: column 2 needs a plain number"},
        {"t,Q\n0,0\n60,2,5\n", "csv:3: this row has 3 cells"},
        {"t;Q\n0;0\n60;1,500\n", "csv:3: \"1,500\" is ambiguous"},
        {"t;Q\n0;0,5\n1.200;1\n", "csv:3: \"1.200\" is ambiguous"},
        {"t,Q [mm]\n0,0\n", "csv:1: wrong unit \"mm\""},
        {"t,a,b\n0,0,0\n", "choose one by its heading"},
        {"t,Q\n", "no line with two numbers"},
    }));
    const Folder folder;
    CHECK_THAT(refusal(fed_by(folder, text)), Contains(expected));
}

TEST_CASE("a table has one unit and holds its ends")
{
    const Folder folder;
    CHECK_THAT(refusal(fed_by(folder, "t,Q [l/s]\n0,1\n", " [m3/s]")), Contains("in m3/s here, but in l/s"));
    Run run(fed_by(folder, "30,1\n60,1\n"));
    CHECK(run.finish().result("volume_in") == Approx(120));
    CHECK_THAT(run.messages(), Contains("its last value holds"));
}

TEST_CASE("a table can give a field along x or y")
{
    const Folder folder;
    Run run(pond().with({{"grid.bed", folder.write("x.csv", "0,0\n10,5\n")},
                         {"initial.depth", folder.write("y.csv", "y [cm],h\n0,0\n1000,20\n")},
                         {"exact.level", "x/2 + 2*y"}}));
    CHECK(run.result("error_max") < 1e-14);
}

TEST_CASE("expectations have tolerances and bounds")
{
    const auto [line, met] = GENERATE(table<std::string, bool>({{"100 +- 0", true},
                                                                {"101 ± 0.5", false},
                                                                {"101 +/- 1 %", true},
                                                                {"< 100", false},
                                                                {"<= 100", true},
                                                                {"> 99999 l", true},
                                                                {"> 100", false},
                                                                {"5*20 +- 1e-9", true}}));
    const Run run(pond().with({{"expect.volume_stored", line}}));
    CHECK(rhei_run_finish(run.get(), nullptr) == (met ? RHEI_OK : RHEI_MISMATCH));
}

TEST_CASE("exact values give three norms")
{
    const Run run(pond().with({{"exact.depth", "x < 1 ? 3 : 1"}}));
    CHECK(run.result("error_l1") == Approx(0.2));
    CHECK(run.result("error_l2") == Approx(std::sqrt(0.4)));
    CHECK(run.result("error_max") == 2);
    CHECK(run.result("error_relative") == Approx(20.0 / 120));
}
