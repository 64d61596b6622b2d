// Checkpoints: a run that is broken off and resumed against one that is not.
#include "support.hpp"

#include <filesystem>

namespace
{

Problem full_flood() { return from_file(source("tests/data/everything.ini")); }

// Returns the step at which it has stopped, or 0 if it has reached its end before it could stop.
int64_t interrupt(Problem problem, int64_t last_step)
{
    problem.last_step = last_step;
    const Run run(problem);
    rhei_error error;
    const rhei_status status = rhei_run_finish(run.get(), &error);
    INFO(error.message);
    REQUIRE((status == RHEI_INTERRUPTED || status == RHEI_OK));
    return status == RHEI_OK ? 0 : run.info().progress.steps;
}

Problem resumed(Problem problem)
{
    problem.restarts = true;
    return problem;
}

void check_same_output(const std::string &whole, const std::string &broken)
{
    REQUIRE(files_in(broken) == files_in(whole));
    if (files_in(whole).count("fields.nc"))
        CHECK(rhei("compare --tolerance 0 " + whole + " " + broken).status == 0);
    for (const std::string &name : files_in(whole)) {
        INFO(name);
        const std::filesystem::path file = name;
        const bool is_same = file.extension() == ".nc" || file.extension() == ".json" || file.extension() == ".html" ||
                             read_file(whole / file) == read_file(broken / file);
        CHECK(is_same);
    }
    const Json a(read_file(whole + "/summary.json")), b(read_file(broken + "/summary.json"));
    for (const char *part : {"results", "probes", "steps", "files"}) {
        INFO(part);
        CHECK(json_equal(a.at(part), b.at(part)));
    }
}

// Breaks off twice. Some models take all steps between two snapshots at once, and some solve in just two stages.
void check_restart(Problem problem, const std::string &between = "cpu")
{
    const Folder folder;
    const double end = Run(problem).info().progress.end;
    problem = problem.with({{"output.formats", problem.text.empty() ? "all" : "netcdf, csv"}});
    if (end > 0 && problem.text.find("\nevery") == std::string::npos)
        problem = problem.with({{"output.every", exactly(end / 5)}});
    const int64_t steps = Run(problem.into(folder / "whole")).finish().info().progress.steps;
    problem.folder = folder / "broken";
    const int64_t first = interrupt(problem, end > 0 || steps > 100 ? steps / 4 : 1);
    REQUIRE(first > 0);
    if (interrupt(resumed(problem).on(between), std::max(first + 1, steps / 2)) > 0)
        Run(resumed(problem)).finish();
    check_same_output(folder / "whole", folder / "broken");
}

} // namespace

TEST_CASE("a flood restarts to the same bits, across back ends")
{
    check_restart(full_flood(), "reference");
    check_restart(full_flood().with({{"solver.precision", "single"}, {"expect.volume_error", ""}}), "reference");
    check_restart(full_flood().with({{"rain.rate", "1e-3*(x < 20*t)"}, {"rain.every", "0.7"}, {"rain.pattern", ""}}));
}

TEST_CASE("a flood restarts to the same bits on a GPU", "[gpu]")
{
    require_gpu();
    check_restart(full_flood().with({{"time.end", "2"}}), "cuda");
}

TEST_CASE("every model restarts to the same bits", "[large]")
{
    const std::string name =
        GENERATE("shallow-water/fvunstdy", "shallow-water/pgocfexp", "shallow-water/fvocfimp", "channel/flood-routing",
                 "channel/moving-bed", "channel/scour", "pipe/hammer", "poisson/laplace", "groundwater/theis",
                 "groundwater/drying", "groundwater/well", "unsaturated/celia", "unsaturated/ponding",
                 "transport/gaussian", "transport/adi", "transport/oxygen-sag", "potential-flow/fvcom",
                 "incompressible/expansion", "incompressible/taylor-green", "film/flat-wall", "creeping-flow/fence");
    INFO(name);
    check_restart(example(name));
}

TEST_CASE("a steady channel restarts to the same bits", "[large]")
{
    check_restart(example("channel/ocfsb").with({{"grid.nodes", "400"}}));
}

TEST_CASE("a checkpoint of another case or terrain is refused")
{
    const Folder folder;
    const std::string head = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n";
    const Problem problem = flood("[grid]\nterrain = " + folder.write("a.asc", head + "1 2 3\n1 2 3\n") +
                                  "\n[physics]\nmanning = 0.03\n[initial]\ndepth = 1\n[time]\nend = 100\n")
                                .into(folder / "out");
    CHECK_THAT(refusal(resumed(problem)), Contains("no such checkpoint"));
    interrupt(problem, 5);
    CHECK_THAT(refusal(resumed(problem).with({{"physics.manning", "0.04"}})),
               Contains("of another case") && Contains("manning = 0.03") && Contains("manning = 0.04"));
    CHECK_THAT(refusal(resumed(example("tank/tank").into(problem.folder))), Contains("of another case"));
    const std::string moved = folder.write("moved.asc", read_file(folder / "a.asc"));
    folder.write("a.asc", head + "1 2 3\n1 2 3.5\n");
    CHECK_THAT(refusal(resumed(problem)), Contains("of another case") && Contains("terrain"));
    CHECK(Run(resumed(problem).with({{"grid.terrain", moved}, {"case.title", "Renamed"}})).info().progress.steps == 5);
}

TEST_CASE("a damaged checkpoint is refused, and left as it is")
{
    const Folder folder;
    const Problem problem = full_flood().into(folder / "out");
    interrupt(problem, 10);
    for (const std::string &name : files_in(problem.folder)) {
        if (name.rfind("checkpoint", 0) != 0)
            continue;
        const std::string path = "out/" + name, whole = read_file(folder / path);
        std::string flipped = whole;
        flipped[whole.size() / 2] ^= 1;
        for (const std::string &damaged : {flipped, whole.substr(0, whole.size() - 1), whole + "x", std::string()}) {
            folder.write(path, damaged);
            CHECK_THAT(refusal(resumed(problem)), Contains(name) && (Contains("damaged") || Contains("no checkpoint")));
            CHECK(read_file(folder / path).size() == damaged.size());
        }
        folder.write(path, whole);
    }
    CHECK(Run(resumed(problem)).finish().result("volume_error") == Approx(0).margin(1e-13));
}

// These files were written once and stay as they are: users have stored ones like them.
TEST_CASE("checkpoints of format 1 open")
{
    const std::string stored = source("tests/data/checkpoints-1/");
    int count = 0;
    for (const std::string &model : files_in(stored)) {
        INFO(model);
        const Folder folder;
        const Problem problem = from_file(stored + model + "/case.ini");
        std::filesystem::copy(stored + model, folder / "out");
        Run whole(problem), broken(resumed(problem).into(folder / "out"));
        REQUIRE(broken.info().progress.steps > 0);
        if (whole.info().progress.end > 0) // a step has landed there
            whole.advance(broken.info().progress.time);
        whole.finish();
        broken.finish();
        for (size_t k = 0; const char *field = rhei_run_field_name(whole.get(), k); k++) {
            const Field values = whole.field(field);
            CHECK(largest_difference(values, broken.field(field)) <=
                  1e-7 * (1 + largest_difference(values, Field(values.size()))));
        }
        count++;
    }
    CHECK(count == 12);
}

TEST_CASE("a program may ask for a checkpoint")
{
    const Folder folder;
    const Problem problem = GENERATE(full_flood(), example("tank/tank")).into(folder / "out");
    Run whole(problem.into(folder / "whole"));
    const double time = 0.4 * whole.info().progress.end;
    whole.advance(time).finish();
    {
        Run run(problem);
        CHECK(rhei_run_checkpoint(run.get(), nullptr) == RHEI_BAD_INPUT);
        REQUIRE(rhei_run_checkpoint(run.advance(time).get(), nullptr) == RHEI_OK);
    }
    Run run(resumed(problem));
    CHECK(run.info().progress.time == time);
    run.finish();
    check_same_output(folder / "whole", folder / "out");
}
