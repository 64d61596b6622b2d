// Runs that are killed, or lack room, or last long.
#include "support.hpp"

#include <random>

namespace
{

// About a second of steps.
std::string basin(const Folder &folder)
{
    return folder.write("basin.ini", "[case]\nmodel = shallow-water\n[grid]\nx = 0, 60\ny = 0, 60\ncells = 60, 60\n"
                                     "[initial]\ndepth = 1 + (x + y < 30)\n[time]\nend = 400\n[probe.a]\nat = 40, 20\n"
                                     "[output]\nevery = 50\nformats = netcdf, csv\n");
}

std::string run_line(const std::string &problem, const std::string &out)
{
    return "'" RHEI_COMMAND "' run --quiet --backend cpu --threads 1 " + problem + " --out " + out;
}

// Starts a run, and sends it a signal some seconds after a file has appeared.
Outcome signalled(const std::string &line, const std::string &file, double delay, const std::string &signal)
{
    return shell("set -m 2>/dev/null; env --default-signal=INT " + line + " & run=$!; for k in $(seq 2000); do [ -e " +
                 file + " ] && break; sleep 0.005; done; sleep " + std::to_string(delay) + "; kill -" + signal +
                 " $run; wait $run");
}

void check_same_run(const std::string &a, const std::string &b)
{
    CHECK(rhei("compare --tolerance 0 " + a + " " + b).status == 0);
    CHECK(read_file(a + "/probes.csv") == read_file(b + "/probes.csv"));
}

std::map<std::string, std::string> contents_of(const std::string &folder)
{
    std::map<std::string, std::string> contents;
    for (const std::string &name : files_in(folder))
        contents[name] = read_file(std::string(folder).append("/").append(name));
    return contents;
}

void leave_checkpoint(const std::string &path, const std::string &out)
{
    Problem problem = from_file(path).into(out);
    problem.last_step = 1000;
    REQUIRE(rhei_run_finish(Run(problem).get(), nullptr) == RHEI_INTERRUPTED);
}

} // namespace

TEST_CASE("a run that is killed at any moment goes on from its last checkpoint", "[large]")
{
    const Folder folder;
    const std::string problem = basin(folder) + " --set time.end=1500", out = folder / "out";
    const std::string line = run_line(problem, out) + " --checkpoint 0.01";
    REQUIRE(shell(run_line(problem, folder / "whole")).status == 0);
    CHECK(signalled(line, out + "/checkpoint.rhei", 0, "KILL").status == 137);
    std::mt19937 random(Catch::rngSeed()); // NOLINT(cert-msc32-c,cert-msc51-cpp): Catch prints the seed
    for (int kill = 0; kill < 6; kill++)
        CHECK(signalled(line + " --restart", out, std::uniform_real_distribution(0.02, 0.12)(random), "KILL").status ==
              137);
    REQUIRE(shell(run_line(problem, out) + " --restart").status == 0);
    check_same_run(folder / "whole", out);
}

TEST_CASE("SIGINT and SIGTERM leave a checkpoint", "[large]")
{
    const Folder folder;
    const std::string problem = basin(folder) + " --set time.end=1000", out = folder / "out",
                      line = run_line(problem, out);
    REQUIRE(shell(run_line(problem, folder / "whole")).status == 0);
    const Outcome first = signalled(line, out + "/fields.nc.rhei.part", 0, "INT");
    CHECK(first.status == 130);
    CHECK_THAT(first.err, Contains("--restart"));
    CHECK(signalled(line + " --restart", out + "/fields.nc.rhei.part", 0, "TERM").status == 130);
    REQUIRE(shell(line + " --restart").status == 0);
    check_same_run(folder / "whole", out);
    CHECK(files_in(out) == files_in(folder / "whole"));
}

TEST_CASE("a disk that is full or a file that is too large spoils nothing")
{
    const Folder folder;
    const std::string problem = basin(folder), out = folder / "out",
                      line = run_line(problem, out) + " --restart --checkpoint 1e-9";
    leave_checkpoint(problem, out);
    const auto before = contents_of(out);
    const auto [prefix, reason] = GENERATE(table<std::string, std::string>(
        {{"ulimit -f 40; ", "File too large"}, {"ln -s /dev/full $out/checkpoint.rhei.rhei.part; ", "No space left"}}));
    const Outcome outcome = shell("out=" + out + "; " + prefix + line);
    CHECK(outcome.status == 4);
    CHECK_THAT(outcome.err, Contains("cannot write") && Contains(reason));
    CHECK((contents_of(out) == before));
}

TEST_CASE("a folder that cannot be written is found before the first step")
{
    const Folder folder;
    const Outcome outcome = shell(run_line(basin(folder), folder.write("file", "mine") + "/out"));
    CHECK(outcome.status == 4);
    CHECK_THAT(outcome.err, Contains("cannot create the folder"));
    CHECK(read_file(folder / "file") == "mine");
}

TEST_CASE("a run without enough memory says so, and spoils nothing", "[large]")
{
    const Folder folder;
    const std::string problem = basin(folder), out = folder / "out";
    leave_checkpoint(problem, out);
    const auto before = contents_of(out);
    const Outcome outcome = shell("ulimit -v 1500000; " + run_line(problem + " --set grid.cells=5000,5000", out));
    CHECK(outcome.status == 4);
    CHECK_THAT(outcome.err, Contains("GB of memory"));
    CHECK((contents_of(out) == before));
}

TEST_CASE("a run without enough GPU memory says so, and spoils nothing", "[gpu]")
{
    require_gpu(true);
    const Folder folder;
    const std::string problem = basin(folder), out = folder / "out";
    leave_checkpoint(problem, out);
    const auto before = contents_of(out);
    const Outcome outcome =
        shell("GPUSIM_MEMORY=100000 '" RHEI_COMMAND "' run --restart --backend cuda " + problem + " --out " + out);
    CHECK(outcome.status == 4);
    CHECK_THAT(outcome.err, Contains("memory"));
    CHECK((contents_of(out) == before));
}

TEST_CASE("two runs cannot write to one folder, and none deletes what it did not write")
{
    const Folder folder;
    const std::string out = folder / "";
    const std::vector<std::string> others = {"notes.txt", "fields.nc.part", "checkpoint-12345678.nc", "old.tif"};
    for (const std::string &name : others)
        folder.write(name, "mine");
    Run first(pond().into(out));
    first.advance(0.5);
    const Outcome second = shell(run_line(basin(folder), out));
    CHECK(second.status == 4);
    CHECK_THAT(second.err, Contains("another run is writing"));
    first.finish();
    Run(pond().into(out)).finish();
    for (const std::string &name : others)
        CHECK(read_file(folder / name) == "mine");
}

TEST_CASE("a month of frequent output keeps its clock and its memory", "[large]")
{
    const auto resident_bytes = [] {
        const std::string status = read_file("/proc/self/status");
        return 1024 * std::stod(status.substr(status.find("VmRSS:") + 6));
    };
    const Folder folder;
    const double month = 30 * 86400, every = 600.1;
    Run run(flood("[grid]\nx = 0, 1000\ny = 0, 500\ncells = 4, 2\n[initial]\ndepth = 1\n[rain]\nrate = "
                  "1e-7\n[time]\nend = 30 d\n"
                  "max_step = 7.3\n[probe.a]\nat = 5, 5\n[output]\nevery = 600.1\nprobe_every = 600.1\nformats = "
                  "netcdf, csv\n")
                .into(folder / "out"));
    run.advance(month / 3);
    const double early = resident_bytes();
    run.advance(month);
    CHECK(resident_bytes() - early < 5e5);
    CHECK(run.finish().result("probe.a.depth") == Approx(1 + 1e-7 * month).epsilon(1e-10));
    const std::vector<Field> rows = number_rows(folder / "out/probes.csv");
    REQUIRE(rows.size() == 4321);
    CHECK(rows[4319][0] == Approx(4319 * every).epsilon(1e-14));
    CHECK(rows.back()[0] == month);
}

TEST_CASE("outputs do not change the solution")
{
    const Folder folder;
    const Problem full = from_file(source("tests/data/everything.ini"));
    Run bare(full.with({{"output.maps", ""}, {"output.formats", "none"}})),
        rich(full.with({{"probe.more.at", "70, 30"},
                        {"section.more.line", "50, 0, 50, 60"},
                        {"output.probe_every", "0.013"},
                        {"output.threshold", "0.3"}})
                 .into(folder / "out"));
    bare.finish();
    rich.finish();
    for (const char *field : {"depth", "u", "v", "max_depth"})
        CHECK(largest_difference(bare.field(field), rich.field(field)) == 0);
}

TEST_CASE("a summary says what its run was given")
{
    const Folder folder;
    const std::string table = folder.write("rain.csv", "0,0\n9,0\n");
    Run run(pond().with({{"rain.rate", table}}));
    const Json summary(rhei_run_summary(run.finish().get()));
    CHECK(summary.text("version") == rhei_version());
    CHECK(summary.text("device") == run.info().device);
    CHECK(summary.text("settings/rain/rate") == table);
    CHECK(summary.text("settings/physics/gravity") == "9.81");
    CHECK(summary.text("inputs/0/path") == table);
    CHECK(summary.number("inputs/0/bytes") == 8);
    CHECK(summary.text("inputs/0/crc32") == "25df17b2"); // by Python's zlib
}
