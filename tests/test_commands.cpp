// The command line, its files, and the C API's own promises.
#include "support.hpp"

#include <filesystem>
#include <set>
#include <sstream>

static std::string dam_break() { return "'" + source("cases/shallow-water/dam-break.ini") + "'"; }

TEST_CASE("run prints its summary and writes its files")
{
    const Folder folder;
    const Outcome outcome = shell("cd " + folder / "" + " && '" RHEI_COMMAND "' run --json " + dam_break());
    REQUIRE(outcome.status == 0);
    CHECK(outcome.out == read_file(folder / "out/dam-break/summary.json"));
    const Json summary(outcome.out);
    CHECK(summary.number("format") == 1);
    CHECK(summary.text("model") == "shallow-water");
    CHECK(summary.text("backend") == "cpu");
    CHECK(summary.text("status") == "finished");
    CHECK(summary.number("cells") == 3200);
    CHECK(summary.number("time") == 5);
    CHECK(summary.number("cell_updates_per_second") ==
          Approx(3200 * summary.number("steps") / summary.number("seconds/solve")));
    CHECK(summary.number("probes/plateau/depth") == Approx(1.103494).margin(0.003));
    CHECK(summary.number("results/volume_error") == Approx(0).margin(1e-12));
    CHECK(json_array_size(summary.at("warnings")) == 0);
    CHECK(files_in(folder / "out/dam-break") ==
          std::set<std::string>{"arrival_time.tif", "fields.nc", "hydrographs.png", "max_depth.tif", "max_speed.tif",
                                "probes.csv", "profile.png", "report.html", "summary.json"});
}

TEST_CASE("formats choose the files")
{
    const Folder folder;
    Run(pond().with({{"output.formats", "none"}}).into(folder / "a/b")).finish();
    CHECK(files_in(folder / "a/b") == std::set<std::string>{"summary.json"});
    Run(pond().with({{"output.formats", "png, csv"}, {"initial.depth", "0"}}).into(folder / "c")).finish();
    CHECK(files_in(folder / "c") == std::set<std::string>{"max_depth.png", "summary.json"});
    CHECK(read_file(folder / "c/max_depth.png").substr(1, 3) == "PNG");
}

TEST_CASE("series and snapshots have their times")
{
    const Folder folder;
    Run(pond()
            .with({{"rain.rate", "1e-3"},
                   {"probe.=a,\"b.at", "5, 5"},
                   {"output.probe_every", "0.4"},
                   {"output.every", "0.5"},
                   {"output.times", "0.25"}})
            .into(folder / "out"))
        .finish();
    std::istringstream lines(read_file(folder / "out/probes.csv"));
    std::string line;
    std::getline(lines, line);
    CHECK_THAT(line, Catch::StartsWith("time [s],\"probe.=a,\"\"b.depth [m]\","));
    for (const char *start : {"0,1,1,0", "0.4,1.0004,", "0.8,1.0008,", "1,1.001,"}) {
        std::getline(lines, line);
        CHECK_THAT(line, Catch::StartsWith(start));
    }
    CHECK_FALSE(std::getline(lines, line));
    int band = 1;
    for (const double time : {0.0, 0.25, 0.5, 1.0})
        CHECK(Raster::read("NETCDF:" + folder / "out/fields.nc:depth", band++).at(5, 5) ==
              Approx(1 + 1e-3 * time).epsilon(1e-12));
}

TEST_CASE("a planted difference fails compare and verify")
{
    const Folder folder;
    const std::string planted = " --set 'initial.depth=x < 50 ? 2 : 0.5 + 1e-8*(x > 99)'";
    for (const std::string &arguments : {folder / "a", folder / "b --backend reference", folder / "c" + planted})
        REQUIRE(rhei("run " + dam_break() + " --out " + arguments).status == 0);
    CHECK(rhei("compare " + folder / "a " + folder / "b").status == 0);
    const Outcome differs = rhei("compare --json " + folder / "a " + folder / "c");
    CHECK(differs.status == 1);
    CHECK(Json(differs.out).number("fields/depth/largest") == Approx(1e-8).epsilon(1e-6));
    CHECK(rhei("compare --tolerance 1e-6 " + folder / "a " + folder / "c").status == 0);
    CHECK(rhei("compare " + folder / "a " + folder / "").status == 2);
    CHECK(rhei("compare --backends cpu,reference " + dam_break()).status == 0);

    CHECK(rhei("verify " + dam_break()).status == 0);
    const Outcome missed = rhei("verify " + dam_break() + " --set 'initial.depth=x < 50 ? 2.02 : 0.5'");
    CHECK(missed.status == 1);
    CHECK_THAT(missed.out, Contains("MISS  probe.plateau.depth") && Contains("0 passed, 1 failed"));
}

TEST_CASE("a difference between two runs is measured")
{
    const Run a(pond()), b(pond().with({{"initial.depth", "x < 1 ? 3 : 1"}}));
    rhei_difference depth{};
    const auto take = [](const rhei_difference *difference, void *user) {
        if (difference->name == std::string("depth"))
            *static_cast<rhei_difference *>(user) = *difference;
    };
    REQUIRE(rhei_compare_runs(a.get(), b.get(), take, &depth, nullptr) == RHEI_OK);
    CHECK(depth.largest == 2);
    CHECK(depth.rms == Approx(std::sqrt(0.4)));
}

TEST_CASE("verify walks folders and passes nothing that it did not check")
{
    const Folder folder;
    CHECK(rhei("verify " + folder / "").status == 2);
    folder.write("silent.ini", pond().text);
    CHECK(rhei("verify " + folder / "").status == 2);
    std::filesystem::create_directory(folder / "more");
    folder.write("more/good.INI", pond().text + "[expect]\nmax_speed = < 1e-12\n");
    CHECK_THAT(rhei("verify " + folder / "").out, Contains("1 passed, 0 failed, 1 skipped"));
    folder.write("broken.ini", "[case]\n");
    const Outcome outcome = rhei("verify --json " + folder / "");
    CHECK(outcome.status == 2);
    CHECK(Json(outcome.out).number("passed") == 1);
    CHECK(Json(outcome.out).number("failed") == 1);
}

TEST_CASE("exit codes tell failures apart")
{
    const Folder folder;
    const std::string run = "run --json " + dam_break() + " --out " + folder / "out ";
    CHECK(rhei(run + "--set 'expect.steps=< 1'").status == 1);
    for (const char *slip :
         {"--set physics.maning=1", "--threads 0", "--threads", "--backend gpu", "--fast", "--set x", "extra"})
        CHECK(rhei(run + slip).status == 2);
    CHECK(rhei("").status == 2);
    CHECK(rhei("fly").status == 2);
    const Outcome diverged = rhei(run + "--set initial.u=1e308");
    CHECK(diverged.status == 3);
    CHECK(Json(diverged.out).text("status") == "diverged");
    const Outcome blocked = rhei("run " + dam_break() + " --out " + folder.write("file", "") + "/out");
    CHECK(blocked.status == 4);
    CHECK_THAT(blocked.err, Contains("cannot create the folder"));
}

TEST_CASE("an interrupted run keeps what it has")
{
    const Folder folder;
    const Outcome outcome = shell("'" RHEI_COMMAND "' run " + dam_break() + " --set time.end=1e7 --json --out " +
                                  folder / "out" + " & " + "for i in $(seq 600); do test -d " + folder / "out" +
                                  " && break; sleep 0.1; done; kill -TERM $!; wait $!");
    CHECK(outcome.status == 130);
    CHECK(Json(outcome.out).text("status") == "interrupted");
    CHECK(Raster::read(folder / "out/max_depth.tif").at(10, 1) == 2);
}

TEST_CASE("a failed write leaves no part of a file")
{
    const Folder folder;
    const Outcome outcome = shell("ulimit -f 8; '" RHEI_COMMAND "' run " + dam_break() + " --set output.formats=" +
                                  GENERATE("csv", "png", "netcdf") + " --out " + folder / "out");
    CHECK(outcome.status == 4);
    CHECK_THAT(outcome.err, Contains("cannot write"));
    std::set<std::string> left = files_in(folder / "out");
    left.erase("summary.json");
    CHECK(left.empty());
}

TEST_CASE("without a GPU auto takes the CPU and cuda says why it cannot")
{
    const Folder folder;
    const std::string run = "CUDA_VISIBLE_DEVICES= '" RHEI_COMMAND "' run --json " + dam_break() +
                            " --set grid.cells=400,200 --set time.end=0.01 --set output.formats=none --out " +
                            folder / "out";
    const Outcome automatic = shell(run);
    CHECK(Json(automatic.out).text("backend") == "cpu");
    CHECK_THAT(automatic.err, Contains("running on the CPU: "));
    const Outcome forced = shell(run + " --backend cuda");
    CHECK(forced.status == 4);
    CHECK(forced.out.empty());
    CHECK_THAT(forced.err, Contains("cannot use the cuda back end: "));
}

TEST_CASE("check and help and devices describe without running")
{
    const Folder folder;
    const Outcome checked = shell("cd " + folder / "" + " && '" RHEI_COMMAND "' check " + dam_break());
    CHECK_THAT(checked.out, Contains("400 x 8 cells") && Contains("MB of memory"));
    CHECK(files_in(folder / "").empty());
    CHECK_THAT(rhei("help").out, Contains("shallow-water") && Contains("verify"));
    CHECK_THAT(rhei("help shallow-water").out, Contains("[boundary.NAME]") && Contains("default 9.81"));
    CHECK_THAT(rhei("run --help").out, Contains("--backend"));
    CHECK(rhei("help shallow").status == 2);
    CHECK(Json(rhei("devices --json").out).text("devices/1/backend") == "cpu");
    CHECK(rhei("--version").out == "rhei " + std::string(rhei_version()) + "\n");
}

TEST_CASE("the case that new prints runs as it stands", "[large]")
{
    const Folder folder;
    for (size_t i = 0; rhei_model_name(i); i++)
        CHECK(rhei("verify " + folder.write("new.ini", rhei("new " + std::string(rhei_model_name(i))).out)).status ==
              0);
}

TEST_CASE("bench reports rates and their share of the bandwidth", "[large]")
{
    const Folder folder;
    const Outcome outcome = rhei("bench dam-break --backend cpu --json --set parameters.n=50 --out " + folder / "out");
    const Json report(outcome.out);
    CHECK(read_file(folder / "out/bench.json") == outcome.out);
    CHECK(read_file(folder / "out/bench.png").substr(1, 3) == "PNG");
    CHECK(report.number("benchmarks/0/roofline_share") >= report.number("benchmarks/0/bandwidth_share"));
    CHECK(report.number("benchmarks/0/cells") == 2500);
    CHECK(report.number("benchmarks/0/bandwidth_share") ==
          Approx(72 * report.number("benchmarks/0/cell_updates_per_second") / report.number("benchmarks/0/bandwidth")));
    CHECK(rhei("bench nothing").status == 2);
}

TEST_CASE("the API returns misuse as errors")
{
    Run run(pond());
    rhei_error error;
    double value = 0;
    CHECK(run.advance(0.3).result("time") == 0.3);
    for (const double time : {0.2, 1.1, std::nan("")})
        CHECK(rhei_run_advance(run.get(), time, &error) == RHEI_BAD_INPUT);
    CHECK(rhei_run_field(run.get(), "depth", &value, 1, &error) == RHEI_BAD_INPUT);
    CHECK(rhei_run_result(run.get(), "step", &value, &error) == RHEI_BAD_INPUT);
    CHECK_THAT(error.message, Contains("did you mean \"steps\""));
    CHECK(rhei_run_summary(run.get()) == nullptr);
    CHECK(Json(rhei_run_summary(run.finish().get())).number("time") == 1);
    CHECK(rhei_run_finish(run.get(), nullptr) == RHEI_BAD_INPUT);
    CHECK(rhei_run_create(nullptr, nullptr, nullptr, nullptr) == RHEI_BAD_INPUT);
}
