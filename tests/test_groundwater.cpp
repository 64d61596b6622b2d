// The groundwater model. Figures without a source are those of an independent program of the same scheme.
#include "support.hpp"

static Field column(const std::vector<Field> &rows, size_t index)
{
    Field values;
    for (const Field &row : rows)
        values.push_back(row.at(index));
    return values;
}

TEST_CASE("the wells of bouss draw down as printed, as worded, and to Dupuit's steady state")
{
    const std::vector<Field> heads = data_table("bouss.csv");
    const Problem problem = example("groundwater/bouss").with({{"time.end", "500"}});
    Run printed(problem), worded(problem.with({{"parameters.pumped", "0.02"}}));
    CHECK(largest_difference(printed.advance(100).field("head"), column(heads, 0)) < 2e-5);
    CHECK(largest_difference(printed.finish().field("head"), column(heads, 1)) < 2e-5);
    CHECK(printed.result("left.discharge") == Approx(0.0041).margin(1e-4));
    CHECK(largest_difference(worded.advance(100).field("head"), column(heads, 2)) < 2e-5);
    CHECK(largest_difference(worded.finish().field("head"), column(heads, 3)) < 2e-5);
    const Problem exact =
        problem.with({{"exact.head", "sqrt(49 + 51*x/950 - 0.08/950*(min(x, 200)*(950 - max(x, 200)) + min(x, "
                                     "450)*(950 - max(x, 450)) + min(x, 700)*(950 - max(x, 700))))"}});
    CHECK(result_of(exact.with({{"time.end", "1e5"}}), "error_max") < 1e-8);
    Run steady(exact.with({{"time.end", ""}, {"time.step", ""}, {"solver.scheme", ""}}));
    CHECK(steady.finish().result("error_max") < 1e-7);
    CHECK(steady.result("left.discharge") == Approx(-0.36316).margin(1e-5));
    CHECK_THAT(refusal(problem.with({{"time.step", "6"}})), Contains("is unstable") && Contains("allows 5 s"));
}

TEST_CASE("a falling ditch follows Boltzmann's solution")
{
    const Settings steps = GENERATE(Settings{}, Settings{{"time.steps", "400"}, {"time.grading", "2"}},
                                    Settings{{"solver.scheme", "explicit"}});
    Run run(example("groundwater/ditch").with({{"initial.head", "10"}, {"boundary.left.head", "7"}}).with(steps));
    CHECK(run.finish().result("storage_change") == Approx(-192.468).epsilon(0.002));
    for (const auto &[x, head] :
         std::map<int, double>{{25, 7.33470}, {50, 7.64952}, {100, 8.21204}, {200, 9.05558}, {300, 9.56255}})
        CHECK(run.result("probe.x" + std::to_string(x) + ".head") == Approx(head).margin(0.01));
}

TEST_CASE("the seepage under the dam and round a short pile is as it should be")
{
    CHECK(86400 * result_of(example("groundwater/gwflow").with({{"grid.cells", "7, 5"}}), "section.dam.discharge") ==
          Approx(53.5747).margin(1e-3));
    Run pile(example("groundwater/sheet-pile").with({{"wall.pile.line", "0, 0, 0, -2.5"}}));
    CHECK(pile.finish().result("downstream.discharge") == Approx(0.734609).epsilon(0.01));
    CHECK(pile.result("downstream.exit_gradient") == Approx(0.125634).epsilon(0.025));
    // The stream function falls by the whole discharge from the base to the pile.
    CHECK(pile.field("stream_function")[79 * 960 + 479] == Approx(pile.result("downstream.discharge")).epsilon(0.02));
}

TEST_CASE("a pumping test is right early too, and its recovery is the sum of two", "[large]")
{
    Run run(example("groundwater/theis").with({{"well.test.rate", "t < 864*9 ? 1000 : 0 [m3/d]"}}));
    CHECK(run.advance(864).result("probe.r50.drawdown") == Approx(0.49919).epsilon(0.005));
    CHECK(run.result("probe.r100.drawdown") == Approx(0.29013).epsilon(0.005));
    CHECK(run.result("probe.r200.drawdown") == Approx(0.11179).epsilon(0.005));
    CHECK(run.result("well.test.head") == Approx(-2.34434).epsilon(0.005));
    CHECK(run.finish().result("probe.r100.drawdown") == Approx(0.64266 - 0.29013).epsilon(0.005));
    CHECK(run.result("well.test.volume") == Approx(90).epsilon(1e-12));
}

TEST_CASE("a well has Thiem's level wherever it lies in its cell")
{
    const std::string at = GENERATE("0, 0", "5, 0", "5, 3", "2, -1.3");
    const std::string along_y = GENERATE("1", "4");
    const std::string exact = "ln(hypot(x - " + at.substr(0, at.find(',')) + ", (y - (" + at.substr(at.find(',') + 1) +
                              "))/sqrt(" + along_y + ")))/(2*pi*sqrt(" + along_y + "))";
    Run run(written("groundwater", "[grid]\nx = -305, 305\ny = -303, 303\ncells = 61, 101\n[aquifer]\ntransmissivity = "
                                   "1\n[boundary]\ntype = fixed\n[well.w]\nrate = 1\nradius = 0.1\n")
                .with({{"well.w.at", at}, {"aquifer.transmissivity_y", along_y}, {"boundary.head", exact}}));
    // A round well is an ellipse once the anisotropy is scaled away, and acts by the mean of its axes.
    const double skew = std::sqrt(std::stod(along_y)), radius = 0.1 * (1 + 1 / skew) / 2;
    CHECK(run.finish().result("well.w.head") == Approx(std::log(radius) / (2 * M_PI * skew)).margin(1e-3));
}

TEST_CASE("a radial line gives Thiem's cone")
{
    CHECK(result_of(written("groundwater", "[grid]\ngeometry = axisymmetric\nx = 1, 100\ncells = 200\nx_spacing = "
                                           "exp(x/22)\n[aquifer]\nconductivity = 0.5\nbase = -3\ntop = 1\n"
                                           "[boundary.left]\ntype = flux\nflux = -1\n[boundary.right]\ntype = "
                                           "fixed\nhead = 0\n[exact]\nhead = ln(x/100)/2\n"),
                    "error_max") < 2e-4);
}

TEST_CASE("a well that would run dry is cut back, and says so")
{
    Run run(example("groundwater/well").with({{"well.supply.rate", "5000 m3/d"}}));
    CHECK(86400 * run.finish().result("well.supply.rate") == Approx(1781).margin(5));
    CHECK(86400 * run.result("well.supply.shortfall") == Approx(5000 - 1781).margin(5));
    CHECK_THAT(run.messages(), Contains("[well.supply] runs dry"));
    Run modest(example("groundwater/well"));
    CHECK(86400 * (modest.finish().result("boundary_out") - modest.result("boundary_in")) == Approx(20.1).margin(1e-4));
    CHECK_THAT(modest.messages(), !Contains("runs dry"));
}

TEST_CASE("each scheme of an aquifer has its order in time")
{
    const auto [scheme, order] =
        GENERATE(table<std::string, double>({{"backward-euler", 1}, {"explicit", 1}, {"sdirk2", 2}}));
    const Problem bucket =
        written("groundwater",
                "[grid]\nx = 0, 1\ncells = 1\n[aquifer]\ntransmissivity = 1\nstorativity = 1\nleakance = "
                "1\nleakage_head = 0\n"
                "recharge = cos(t) + sin(t)\n[initial]\nhead = 0\n[time]\nend = 1\n[exact]\nhead = sin(t)\n")
            .with({{"solver.scheme", scheme}});
    CHECK(std::log2(result_of(bucket.with({{"time.steps", "40"}}), "error_max") /
                    result_of(bucket.with({{"time.steps", "80"}}), "error_max")) == Approx(order).margin(0.1));
}

TEST_CASE("the chosen steps follow a tide through many periods")
{
    const std::string wave = "exp(-x*sqrt(pi))*sin(2*pi*t - x*sqrt(pi))";
    CHECK(result_of(written("groundwater",
                            "[grid]\nx = 0, 6\ncells = 240\n[aquifer]\ntransmissivity = 1\nstorativity = "
                            "1\n[initial]\nhead = -exp(-x*sqrt(pi))*sin(x*sqrt(pi))\n"
                            "[boundary.left]\ntype = fixed\nhead = sin(2*pi*t)\n[time]\nend = 50\n[exact]\nhead = " +
                                wave + "\n"),
                    "error_max") < 1e-3);
}

TEST_CASE("leaky boundaries, walls, rivers and drains pass what their resistances allow")
{
    const Problem strip =
        written("groundwater", "[grid]\nx = 0, 100\ny = 0, 10\ncells = 10, 2\n[aquifer]\nconductivity = 1\ntop = "
                               "2\n[boundary.left]\ntype = fixed\nhead = 10\n");
    const Problem leaky = strip.with(
        {{"boundary.right.type", "leaky"}, {"boundary.right.head", "4"}, {"boundary.right.conductance", "0.1"}});
    CHECK(result_of(leaky, "right.discharge") == Approx(10 * 6 / (50.0 + 10)));
    CHECK(result_of(leaky.with({{"wall.w.line", "50, 0, 50, 10"}, {"wall.w.resistance", "80"}}), "right.discharge") ==
          Approx(10 * 6 / (50.0 + 10 + 40)));
    const Problem river = strip.with(
        {{"river.r.area", "x > 90"}, {"river.r.level", "20"}, {"river.r.bottom", "0"}, {"river.r.leakance", "0.004"}});
    CHECK(result_of(river, "river.r.discharge") == Approx(-10 * 10 / (47.5 + 25)));
    CHECK(result_of(river.with({{"river.r.bottom", "19"}}), "river.r.discharge") == Approx(-0.4));
    const Problem drain =
        strip.with({{"drain.d.area", "x > 90"}, {"drain.d.level", "5"}, {"drain.d.leakance", "0.004"}});
    CHECK(result_of(drain, "drain.d.discharge") == Approx(10 * 5 / (47.5 + 25)));
    CHECK(result_of(drain.with({{"drain.d.level", "11"}}), "drain.d.discharge") == Approx(0).margin(1e-12));
}

TEST_CASE("an aquifer under a top is confined where it is full")
{
    // Girinsky's potential is linear: b h - b^2/2 above the top, and h^2/2 below it.
    const Problem problem =
        written("groundwater", "[grid]\nx = 0, 100\ncells = 400\n[aquifer]\ntype = unconfined\nconductivity = 1\ntop = "
                               "5\n[boundary.left]\ntype = fixed\nhead = 8\n"
                               "[boundary.right]\ntype = fixed\nhead = 3\n[exact]\nhead = 27.5 - 0.23*x > 12.5 ? (40 - "
                               "0.23*x)/5 : sqrt(55 - 0.46*x)\n");
    CHECK(result_of(problem, "error_max") < 1e-4);
    Run filling(written("groundwater", "[grid]\nx = 0, 1\ncells = 1\n[aquifer]\ntype = unconfined\nconductivity = "
                                       "1\ntop = 5\nspecific_yield = 0.2\nstorativity = 0.01\nrecharge = 0.0023\n"
                                       "[initial]\nhead = 4\n[time]\nend = 100\nsteps = 7\n")
                    .with({{"solver.scheme", GENERATE("backward-euler", "explicit")}}));
    CHECK(filling.finish().result("max_head") == Approx(8));
}

TEST_CASE("an aquifer keeps its balance with every kind of term")
{
    const Settings variant =
        GENERATE(Settings{}, Settings{{"time.steps", ""}}, Settings{{"solver.scheme", "explicit"}, {"time.steps", ""}},
                 Settings{{"grid.cells", ""}, {"grid.nodes", "14, 10"}, {"boundary.right.reach", ""}});
    Run run(from_file(source("tests/data/aquifer.ini")).with(variant));
    CHECK(run.finish().result("volume_error") == Approx(0).margin(1e-7));
    CHECK(run.result("well_out") == Approx(200));
    CHECK(run.result("drain_in") == 0);
    CHECK(run.result("drain_out") > 0);
}

TEST_CASE("zones may come from a raster, on a stretched grid too")
{
    const Folder folder;
    const std::string zones =
        folder.write("k.asc", "ncols 4\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 25\n1 1 4 4\n1 1 4 4\n");
    Run run(
        written("groundwater", "[grid]\nx = 0, 100\ny = 0, 25\ncells = 200, 2\n[aquifer]\ntransmissivity = " + zones +
                                   "\n[boundary.left]\ntype = fixed\nhead = 1\n"
                                   "[boundary.right]\ntype = fixed\nhead = 0\n")
            .with({{"grid.x_spacing", GENERATE("", "1 + x/50")}}));
    // Between the centres of the two middle pixels it rises linearly.
    CHECK(run.finish().result("right.discharge") ==
          Approx(25 / (37.5 + 25 * std::log(4) / 3 + 37.5 / 4)).epsilon(1e-3));
}

TEST_CASE("an aquifer that makes no sense is refused")
{
    const Problem well = example("groundwater/well");
    CHECK_THAT(refusal(well.with({{"aquifer.conductivity", "x - 100"}})), Contains("must be at least 0"));
    CHECK_THAT(refusal(well.with({{"grid.active", "hypot(x - 505, y - 505) > 30"}})),
               Contains("[well.supply]") && Contains("inactive cell"));
    CHECK_THAT(refusal(well.with({{"aquifer.conductivity", "hypot(x - 505, y - 505) > 30"}})),
               Contains("inactive cell"));
    CHECK_THAT(refusal(well.with({{"wall.w.line", "100, 100, 300, 100, 300, 300, 100, 300, 100, 100"}})),
               Contains("x = 105, y = 105") && Contains("cut off"));
    CHECK_THAT(refusal(well.with({{"time.end", "10"}, {"initial.head", "20"}})), Contains("needs specific_yield"));
    CHECK_THAT(refusal(well.with({{"time.end", "10"}, {"aquifer.specific_yield", "0.2"}})),
               Contains("needs head in [initial]"));
    CHECK_THAT(refusal(well.with({{"time.max_step", "10"}})), Contains("needs end"));
    CHECK_THAT(refusal(well.with({{"aquifer.top", "-1"}})), Contains("top is not above base"));
    CHECK_THAT(refusal(well.with({{"aquifer.transmissivity", "1"}})), Contains("goes with type = confined"));
    CHECK_THAT(refusal(well.with({{"solver.method", "sor"}, {"solver.relaxation", "2.1"}})),
               Contains("relaxation is 2.1"));
    CHECK_THAT(refusal(written("groundwater", "[grid]\nx = 0, 1\ncells = 5\n[aquifer]\nconductivity = 1\n")),
               Contains("nothing fixes the head"));
}

TEST_CASE("a thin sheet on a rough slope finds its steady state", "[large]")
{
    const Problem hill = written(
        "groundwater",
        "[grid]\nx = 0, 2000\ny = 0, 1000\ncells = 50, 25\n[aquifer]\ntype = unconfined\nconductivity = 10 m/d\n"
        "base = 0.03*x + 8*sin(x/150)*cos(y/130)\nrecharge = 0.5 mm/d\n[boundary.left]\ntype = fixed\nhead = 10\n");
    CHECK(86400 * result_of(hill, "left.discharge") == Approx(1000));
    CHECK(86400 * result_of(hill.with({{"aquifer.recharge", "0.01 mm/d"}}), "left.discharge") == Approx(20));
    CHECK(result_of(hill.with({{"aquifer.recharge", "0"}}), "max_head") == Approx(10));
    // Far up an even slope, the thickness is what carries the recharge from above at the gradient of the base.
    Run even(
        hill.with({{"aquifer.base", "0.1*x"}, {"grid.y", ""}, {"grid.cells", "200"}, {"boundary.left.head", "1"}}));
    CHECK(even.finish().field("thickness")[100] == Approx(0.0005 * 995 / (10 * 0.1)).epsilon(0.02));
}

TEST_CASE("an aquifer's maps hold its last heads, with or without snapshots")
{
    const std::string formats = GENERATE("geotiff", "geotiff, netcdf");
    const Folder folder;
    const Problem filling = written("groundwater", "[grid]\nx = 500000, 500100\ny = 4000000, 4000100\ncells = 5, 5\n"
                                                   "crs = EPSG:32634\n[initial]\nhead = 0\n[aquifer]\n"
                                                   "transmissivity = 1e-3\nstorativity = 0.1\nrecharge = 1e-5\n"
                                                   "[time]\nend = 100\n[output]\nevery = 25\n");
    Run(filling.with({{"output.formats", formats}}).into(folder / "out")).finish();
    CHECK(Raster::read(folder / "out/head.tif").at(500050, 4000050) == Approx(1e-5 * 100 / 0.1));
    const Json summary(read_file(folder / "out/summary.json"));
    CHECK(json_array_size(summary.at("files")) == files_in(folder / "out").size() - 1);
}
