// Runs and sweeps under mpirun, against those of one process.
#include "support.hpp"

namespace
{

// Open MPI's names for: as root, on more ranks than cores, and without its own reports.
Outcome mpirun(const std::string &arguments)
{
    if (std::string(RHEI_MPIEXEC).empty())
        skip("this build has no MPI");
    return shell(
        "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 "
        "OMPI_MCA_orte_execute_quiet=1 OMPI_MCA_odls_base_sigkill_timeout=0 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader "
        "ASAN_OPTIONS=detect_leaks=0 timeout 100 " RHEI_MPIEXEC " " +
        arguments);
}

Outcome on_ranks(int count, const std::string &arguments)
{
    return mpirun("-n " + std::to_string(count) + " '" RHEI_COMMAND "' " + arguments);
}

void check_results(const Json &one, const Json &split)
{
    const char *name = nullptr;
    json_t *value = nullptr;
    json_object_foreach (const_cast<json_t *>(one.at("results")), name, value) {
        INFO(name);
        if (std::string(name).find("pit") == std::string::npos && json_is_number(value))
            CHECK(split.number(std::string("results/") + name) ==
                  Approx(json_number_value(value)).epsilon(1e-12).margin(1e-12));
    }
    CHECK(json_equal(one.at("probes"), split.at("probes")));
}

void check_split(const std::string &arguments, const std::vector<int> &counts, const std::string &backend = "cpu")
{
    const Folder folder;
    const Outcome one = rhei("run --json --backend cpu --threads 1 " + arguments + " --out " + folder / "1");
    REQUIRE(one.status == 0);
    for (const int count : counts) {
        INFO(count << " ranks");
        const std::string out = folder / std::to_string(count);
        const Outcome split = on_ranks(count, std::string("run --json --backend ")
                                                  .append(backend)
                                                  .append(" ")
                                                  .append(arguments)
                                                  .append(" --out ")
                                                  .append(out));
        INFO(split.err);
        REQUIRE(split.status == 0);
        CHECK(Json(split.out).number("ranks") == count);
        check_results(Json(one.out), Json(split.out));
        CHECK(rhei("compare --tolerance 0 " + folder / "1" + " " + out).status == 0);
        CHECK(files_in(out) == files_in(folder / "1"));
        if (files_in(out).count("max_depth.tif")) {
            CHECK(Raster::read(out + "/max_depth.tif").values == Raster::read(folder / "1/max_depth.tif").values);
            CHECK(read_file(out + "/max_depth.png") == read_file(folder / "1/max_depth.png"));
        }
    }
}

std::string everything() { return "'" + source("tests/data/everything.ini") + "' "; }

// A gap that winds in from the rim, and a lake that winds likewise, cross every seam several times.
std::string winding_case(const Folder &folder)
{
    Raster terrain;
    terrain.nx = 40;
    terrain.ny = 44;
    terrain.transform = {0, 1, 0, 44, 0, -1};
    terrain.nodata = -9999;
    for (int row = 0; row < 44; row++) {
        for (int i = 0; i < 40; i++) {
            const bool gap = (i == 3 && row < 41) || (i == 7 && row > 2 && row < 41) || (row == 40 && i > 3 && i < 7) ||
                             (i == 12 && row > 8 && row < 36);
            const bool lake =
                (row > 1 && row < 42 && (i == 20 || i == 25 || i == 30)) || (row == 2 && i > 20 && i < 25);
            terrain.values.push_back(gap ? -9999 : lake ? 3000 : 3001 + 0.01 * i);
        }
    }
    terrain.write(folder / "terrain.tif");
    return folder.write(
        "winding.ini",
        "[case]\nmodel = shallow-water\n[grid]\nterrain = terrain.tif\n[physics]\nmanning = 0.03\n"
        "[initial]\nlevel = 3000.9\nconnected_to = 20.5, 3\n[rain]\nrate = 0.01*(y > 9*t)\nevery = 1\n"
        "[boundary]\ntype = free-fall\n[source.seam]\nat = 33.2, 22\ndischarge = 1\n[probe.seam]\nat = 33, 22\n"
        "[exact]\ndepth = 0.1\n[time]\nend = 4\n");
}

} // namespace

TEST_CASE("a flood has the same fields on any number of ranks") { check_split(everything(), {2, 3, 4}); }

TEST_CASE("gaps and lakes are followed across the seams of ranks")
{
    const Folder folder;
    check_split(winding_case(folder) + GENERATE(" ", " --set solver.precision=single"), {4});
}

TEST_CASE("water that crosses a seam wakes the dry ground beyond", "[large]")
{
    const Folder folder;
    check_split(folder.write("puddle.ini",
                             "[case]\nmodel = shallow-water\n[grid]\nx = 0, 300\ny = 0, 150\ncells = 300, 150\n"
                             "[initial]\ndepth = hypot(x - 250, y - 75) < 9 ? 3 : 0\n[time]\nend = 6\n"),
                {3});
}

TEST_CASE("a terrain in degrees is warped alike on every rank", "[large]")
{
    check_split("'" + source("cases/shallow-water/storm.ini") +
                    "' --set time.end=100 --set expect.volume_rain= --set expect.volume_out=",
                {3});
}

TEST_CASE("a steady flood settles alike on every rank", "[large]")
{
    const Folder folder;
    check_split(folder.write("steady.ini",
                             "[case]\nmodel = shallow-water\n[grid]\nx = 0, 4\ny = 0, 20\ncells = 4, 20\nbed = -y/100\n"
                             "[physics]\nmanning = 0.03\n[boundary.bottom]\ntype = inflow\ndischarge = 1\n"
                             "[boundary.top]\ntype = free-fall\n"),
                {2});
}

TEST_CASE("a flood has the same fields on any number of GPUs", "[gpu]")
{
    require_gpu();
    check_split(everything() + "--set time.end=1.5", {2, 3, 4}, "cuda");
    const Folder folder;
    check_split(winding_case(folder) + " --set solver.precision=single --set rain.rate=0 --set rain.every=", {2},
                "cuda");
}

TEST_CASE("a failure on one rank ends them all with its message")
{
    const Folder folder;
    const auto [settings, status, message] = GENERATE(table<std::string, int, std::string>(
        {{"--set 'physics.manning=y > 55 ? -1 : 0.03'", 2, "rank 2: "},
         {"--set 'rain.rate=y > 55 && t > 2 ? -1 : 0' --set rain.every=1 --set rain.pattern=", 2, "rank 2: "},
         {"--set 'initial.u=y > 55 && x < 2 ? 1e308 : 0'", 3, "(cell 0, 28 from"},
         {"--out /proc/rhei", 4, "cannot create the folder"}}));
    const Outcome outcome = on_ranks(3, "run " + everything() + "--out " + folder / "out" + " " + settings);
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, Contains(message));
    CHECK(outcome.err.find(message) == outcome.err.rfind(message));
}

TEST_CASE("ranks that are given different cases refuse them")
{
    const std::string one = "-n 1 '" RHEI_COMMAND "' check " + everything();
    CHECK_THAT(mpirun(one + ": " + one + "--set time.end=1").err, Contains("the same case"));
    CHECK_THAT(mpirun(one + ": -n 1 '" RHEI_COMMAND "' check missing.ini").err,
               Contains("rank 1: ") && Contains("missing.ini"));
}

TEST_CASE("a case that cannot be split is run by the first rank")
{
    const Folder folder;
    const Outcome outcome = on_ranks(2, "run --json '" + source("cases/poisson/fin.ini") + "' --out " + folder / "out");
    CHECK(outcome.status == 0);
    CHECK(Json(outcome.out).number("ranks") == 1);
    CHECK_THAT(outcome.err, Contains("only floods can be split"));
}

TEST_CASE("a sweep spreads its members over ranks")
{
    const Folder folder;
    const std::string command =
        "sweep --json '" + source("cases/tank/tank.ini") + "' --vary outlet.hole.coefficient=0.5,0.6,-1,0.8,0.9 --out ";
    const Outcome one = rhei(command + folder / "1"), spread = on_ranks(3, command + folder / "3");
    CHECK(spread.status == 2);
    CHECK(json_equal(Json(one.out).at("members"), Json(spread.out).at("members")));
    CHECK(read_file(folder / "1/sweep.csv") == read_file(folder / "3/sweep.csv"));
}

TEST_CASE("a flood restarts on another number of ranks")
{
    const Folder folder;
    Problem problem = from_file(source("tests/data/everything.ini"));
    Run(problem.into(folder / "whole")).finish();
    problem.last_step = 20;
    REQUIRE(rhei_run_finish(Run(problem.into(folder / "broken")).get(), nullptr) == RHEI_INTERRUPTED);
    const std::string resume = "run --restart " + everything() + "--out " + folder / "broken";
    /* The ranks leave checkpoints of their own, and then cannot write the summary. */
    REQUIRE(shell("mkdir " + folder / "broken/summary.json.rhei.part").status == 0);
    const std::string first = read_file(folder / "broken/checkpoint.rhei");
    CHECK(on_ranks(3, resume + " --checkpoint 1e-9").status == 4);
    CHECK(read_file(folder / "broken/checkpoint.rhei") != first);
    REQUIRE(shell("rmdir " + folder / "broken/summary.json.rhei.part").status == 0);
    REQUIRE(on_ranks(2, resume).status == 0);
    CHECK(rhei("compare --tolerance 0 " + folder / "whole" + " " + folder / "broken").status == 0);
    check_results(Json(read_file(folder / "whole/summary.json")), Json(read_file(folder / "broken/summary.json")));
}

TEST_CASE("a plain run loads no MPI")
{
    const Outcome outcome = shell("LD_DEBUG=libs '" RHEI_COMMAND "' check " + everything());
    CHECK_THAT(outcome.err, Contains("librhei") && !Contains("libmpi"));
}
