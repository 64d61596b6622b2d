// rhei sweep.
#include "support.hpp"

namespace
{

struct Sweep {
    Folder folder;
    Outcome outcome;

    Sweep(const std::string &name, const std::string &options)
        : outcome(
              rhei("sweep '" + source("cases/" + name + ".ini") + "' --json --out " + folder / "out" + " " + options))
    {
    }

    Json json() const { return Json(outcome.out); }
    std::string csv() const { return read_file(folder / "out/sweep.csv"); }
};

std::string member(size_t index, const std::string &path) { return "members/" + std::to_string(index) + "/" + path; }

} // namespace

TEST_CASE("a member of a sweep equals the same case run alone")
{
    using Texts = std::vector<std::string>;
    const auto [name, fixed, key, values] = GENERATE(table<std::string, Settings, std::string, Texts>(
        {{"channel/jump", {{"time.end", "40"}, {"output.every", "7"}}, "physics.manning", {"0.01", "0.02", "0.03"}},
         {"channel/ocfsb", {}, "solver.scheme", {"maccormack", "standard-step", "finite-volume"}},
         {"channel/stoker", {}, "grid.cells", {"50", "333", "7"}},
         {"pipe/friction", {}, "pipe.main.length", {"600", "700", "2000"}},
         {"tank/filling", {}, "time.end", {"100", "1000", "20"}},
         {"poisson/poisson", {}, "grid.cells", {"8, 8", "16, 12"}}}));
    std::string options = "--backend cpu --threads 2 --vary '" + key + "=";
    for (const std::string &value : values)
        options += value + ";";
    options += "'";
    for (const auto &[fixed_key, value] : fixed)
        options.append(" --set ").append(fixed_key).append("=").append(value);
    const bool has_cfl = name == "channel/ocfsb";
    const Sweep sweep(name, options + (has_cfl ? " --set solver.cfl=" : ""));
    REQUIRE(sweep.outcome.status == 0);
    const Json summary = sweep.json();
    for (size_t k = 0; k < values.size(); k++) {
        Run run(example(name)
                    .with(fixed)
                    .with({{key, values[k]}})
                    .with(has_cfl ? Settings{{"solver.cfl", ""}} : Settings{}));
        rhei_result result;
        for (size_t r = 0; rhei_run_result_at(r == 0 ? run.finish().get() : run.get(), r, &result); r++) {
            INFO(name << " " << values[k] << " " << result.name);
            const json_t *found = summary.at(member(k, "results/") + result.name);
            CHECK((std::isfinite(result.value) ? json_number_value(found) == result.value : json_is_null(found)));
        }
    }
}

TEST_CASE("a sweep takes all combinations of its lists and ranges")
{
    const Sweep sweep(
        "tank/tank",
        "--vary 'initial.level=4:10 cm:3' --vary outlet.hole.coefficient=0.1:1:2:log --set time.end=10 --show level");
    REQUIRE(sweep.outcome.status == 0);
    const Json summary = sweep.json();
    for (size_t k = 0; k < 6; k++) {
        const double start = 0.04 + 0.03 * std::floor(static_cast<double>(k) / 2), coefficient = k % 2 == 1 ? 1 : 0.1;
        CHECK(summary.number(member(k, "inputs/outlet.hole.coefficient")) == coefficient);
        CHECK(summary.number(member(k, "results/level")) ==
              Approx(std::pow(std::sqrt(start) - coefficient * 2e-3 * std::sqrt(2 * 9.807), 2)).epsilon(1e-9));
    }
    CHECK_THAT(sweep.csv(), Catch::StartsWith("member,initial.level,outlet.hole.coefficient,status,steps,") &&
                                Contains("\n4,7 cm,1,finished,10,"));
    CHECK(read_file(sweep.folder / "out/sweep.json") == sweep.outcome.out);
    CHECK(read_file(sweep.folder / "out/sweep.png").substr(1, 3) == "PNG");
}

TEST_CASE("a sweep reads its members from a file as spreadsheets save it")
{
    const Folder folder;
    const std::string text =
        GENERATE("name,initial.level [cm],solver.scheme\n=low,2.5,\nhigh,9,euler\n",
                 "```csv\nname\tinitial.level [cm]\tsolver.scheme\n=low\t25 mm\t\nhigh\t9 cm\teuler\n```\n",
                 "\xEF\xBB\xBFRuns of May\r\n\r\nname;initial.level "
                 "(cm);solver.scheme\r\n=low;2,5;\r\n;;\r\n\"high\";9;euler\r\n");
    const Sweep sweep("tank/tank", "--set time.end=1 --members " + folder.write("members.csv", text));
    REQUIRE(sweep.outcome.status == 0);
    CHECK(sweep.json().number(member(0, "results/max_level")) == Approx(0.025));
    CHECK(sweep.json().number(member(1, "results/level")) ==
          Approx(0.09 - 4e-4 * std::sqrt(2 * 9.807 * 0.09)).epsilon(1e-12));
    CHECK_THAT(sweep.csv(), Contains("\n1,'=low,")); // no formula
}

TEST_CASE("members that fail are reported in their rows and the others finish")
{
    const Sweep sweep("channel/stoker", "--vary 'initial.discharge=0,1e200*(x > 70),0.1' --vary section.width=1,-1");
    CHECK(sweep.outcome.status == 3);
    CHECK_THAT(sweep.outcome.err, Contains("4 of 6 members failed"));
    const Json summary = sweep.json();
    CHECK(summary.text(member(0, "status")) == "finished");
    CHECK_THAT(summary.text(member(1, "error")), Contains("--vary section.width: width is -1"));
    CHECK(summary.text(member(2, "status")) == "diverged");
    CHECK(summary.number(member(4, "results/time")) == 5);
    CHECK_THAT(sweep.csv(), Contains("\n2,0,-1,refused,,") && Contains("diverged at t"));
}

TEST_CASE("a mistake in a sweep gets a message that names it")
{
    const Folder folder;
    const std::map<std::string, std::string> mistakes = {
        {"", "something to vary"},
        {"--vary tank.diametre=1,2", "did you mean \"diameter\""},
        {"--vary diameter=1,2", "with its section"},
        {"--vary tank.diameter=1:2", "from:to:count"},
        {"--vary tank.diameter=1,,2", "a value is missing"},
        {"--vary tank.diameter=1,2 --vary tank.diameter=3", "varied twice"},
        {"--vary tank.diameter=1:2:1000 --vary time.end=1:2:1000", "the limit is 100000"},
        {"--vary tank.diameter=1,2 --show levle", "did you mean \"level\""},
        {"--members " + folder.write("a.csv", "1,2\n3,4\n"), "headings that name keys"},
        {"--members " + folder.write("b.csv", "tank.diameter,end\n1,2\n"), "b.csv:1: name the key \"end\""},
        {"--members " + folder.write("d.csv", "name,time.end\n\"a,1\nb,2\n"), "d.csv:2: a quoted cell does not end"},
        {"--members " + folder.write("c.csv", "tank.diameter;time.end\n1;1.500\n"), "c.csv:2: \"1.500\" is ambiguous"},
    };
    for (const auto &[options, message] : mistakes) {
        const Sweep sweep("tank/tank", options);
        CHECK(sweep.outcome.status == 2);
        CHECK_THAT(sweep.outcome.err, Contains(message));
    }
}
