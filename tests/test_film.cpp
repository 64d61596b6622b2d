// The film model against exact solutions, and against an independent program of the same methods.
#include "support.hpp"

#include <algorithm>

namespace
{

constexpr double viscosity = 8.9e-4, conductivity = 0.607;

Problem wavy(double steepness, double reynolds)
{
    return example("film/wavy-wall")
        .with({{"wall.steepness", exactly(steepness)}, {"film.reynolds", exactly(reynolds)}, {"solver.search", "one"}});
}

Problem unheated(const Problem &problem)
{
    return problem.with({{"boundary.wall.type", ""}, {"boundary.wall.temperature", ""}});
}
Problem pure(const Problem &problem)
{
    return problem.with({{"boundary.surface.type", ""}, {"boundary.surface.concentration", ""}});
}
Problem bare(const Problem &problem) { return pure(unheated(problem)); }

// A cheap flow, for what does not depend on its accuracy.
Problem gentle()
{
    return wavy(0.1, 10).with({{"solver.stations", "9"}, {"solver.levels", "15"}, {"grid.cells", "24, 12"}});
}

double thickness_at(double reynolds) { return std::cbrt(6 * std::pow(viscosity / 997, 2) * reynolds / 9.81); }

// `row` has the mean thickness, the surface's ratio and phase, the extremes of the shear, and the ends of the eddy.
void check_flow(const Run &run, const double *row, double wavelength = 2e-3)
{
    CHECK(run.result("thickness_ratio") == Approx(row[0]).margin(1e-4));
    CHECK(run.result("surface_ratio") == Approx(row[1]).margin(1e-3));
    CHECK(run.result("phase") == Approx(row[2]).margin(0.05));
    CHECK(run.result("min_shear_ratio") == Approx(row[3]).margin(1e-3));
    CHECK(run.result("max_shear_ratio") == Approx(row[4]).margin(1e-3));
    CHECK(run.result("eddies") == (row[5] < 0 ? 0 : 1));
    if (row[5] >= 0) {
        CHECK(run.result("separation") / wavelength == Approx(row[5]).margin(1e-3));
        CHECK(run.result("reattachment") / wavelength == Approx(row[6]).margin(1e-3));
    }
    CHECK(std::abs(run.result("dissipation_error")) < 1e-3);
}

void check_wavy_wall(const Field &row)
{
    CAPTURE(row[0], row[1]);
    const Run run = Run(wavy(row[0], row[1])).finish();
    check_flow(run, &row[2]);
    CHECK(run.result("bulk_temperature") / 100 == Approx(row[9]).epsilon(0.004));
    CHECK(run.result("heat_ratio") == Approx(row[10]).margin(0.004));
    CHECK(run.result("bulk_concentration") == Approx(row[12]).epsilon(0.012));
    CHECK(run.result("mass_ratio") == Approx(row[13]).margin(0.004));
    CHECK(std::abs(run.result("heat_error")) < 1e-9);
    const Field temperature = run.field("temperature");
    CHECK(*std::min_element(temperature.begin(), temperature.end()) > -0.2);
    const Problem boukas = pure(wavy(row[0], row[1])).with({{"solver.scheme", "leonard"}});
    CHECK(result_of(boukas, "heat_ratio") == Approx(row[14]).margin(0.005));
}

// A flat case of the thesis, with a station at x and probes at even levels below the surface.
Problem thesis_case(int number, double x, int parts)
{
    const double reynolds = number == 4 || number == 5 ? 10 : 180;
    Problem problem = example("film/flat-wall")
                          .with({{"film.reynolds", exactly(reynolds)},
                                 {"station.middle.at", exactly(x)},
                                 {"wall.length", number == 3 || number == 6 ? "0.1" : "0.6"}});
    for (int k = 1; k < parts; k++)
        problem = problem.with(
            {{"probe.p" + std::to_string(k) + ".at", exactly(x) + ", " + exactly(thickness_at(reynolds) * k / parts)}});
    if (number == 1 || number == 4)
        return problem;
    return problem.with({{"boundary.surface.heat_transfer", ""},
                         {"boundary.surface.temperature", number > 5 ? "100" : ""},
                         {"boundary.wall.temperature", number > 5 ? "0" : "100"}});
}

// A flat film of thickness 1 and discharge 1, as long as `zeta` times its Peclet number, with a station at zeta = 1 or
// its end.
Problem unit_film(double peclet, double zeta, const std::string &boundary)
{
    return written(
        "film",
        "[film]\nreynolds = 1\ninclination = 90\ngravity = 3\n[fluid]\ndensity = 1\nviscosity = 1\nconductivity = 1\n"
        "heat_capacity = " +
            exactly(peclet) + "\ndiffusivity = " + exactly(1 / peclet) + "\n[wall]\nlength = " +
            exactly(zeta * peclet) + "\n[station.s]\nat = " + exactly(std::min(zeta, 1.0) * peclet) +
            "\n[boundary.inlet]\ntemperature = 0\n" + boundary);
}

const char *const hot_wall = "[boundary.wall]\ntemperature = 1\n", *const absorbing =
                                                                       "[boundary.surface]\nconcentration = 1\n";

} // namespace

TEST_CASE("the wavy walls of the thesis", "[large]")
{
    const double reynolds = GENERATE(80, 180, 220, 300);
    for (const Field &row : data_table("film-wavy.csv"))
        if (row[1] == reynolds)
            check_wavy_wall(row);
}

TEST_CASE("the loss of heat shrinks over ten waves", "[large]")
{
    const Field row = data_table("film-wavy.csv")[GENERATE(3, 7, 19)];
    CHECK(result_of(pure(wavy(row[0], row[1])).with({{"wall.waves", "10"}}), "heat_ratio") ==
          Approx(row[11]).margin(0.004));
}

TEST_CASE("the loss of heat grows if the heating starts in a trough", "[large]")
{
    const Problem late =
        pure(wavy(0.3, 180))
            .with({{"wall.waves", "2"}, {"boundary.wall.range", "1 mm, 4 mm"}, {"station.s.at", "3 mm"}});
    const Run run = Run(late).finish();
    CHECK(std::abs(run.result("heat_error")) < 1e-9);
    CHECK(run.result("station.s.bulk_temperature") /
              result_of(late.with({{"wall.steepness", "0"}}), "station.s.bulk_temperature") ==
          Approx(0.77).margin(0.005));
}

TEST_CASE("the fluxes along a wavy wall", "[large]")
{
    const std::vector<Field> rows = data_table("film-local.csv");
    Problem problem = wavy(0.3, 180);
    for (size_t k = 0; k < rows.size(); k++)
        problem = problem.with({{"station.s" + std::to_string(k) + ".at", exactly(2e-3 * rows[k][0])}});
    const Run run = Run(problem).finish();
    const double unit = thickness_at(180), speed = 180 * viscosity / 997 / unit;
    for (size_t k = 0; k < rows.size(); k++) {
        const std::string station = "station.s" + std::to_string(k) + ".";
        CHECK(run.result(station + "thickness") / unit == Approx(rows[k][1]).margin(2e-4));
        CHECK(run.result(station + "shear") * unit / (3 * viscosity * speed) == Approx(rows[k][2]).margin(1e-3));
        CHECK(run.result(station + "wall_heat_flux") * unit / (100 * conductivity) ==
              Approx(rows[k][4]).epsilon(0.005));
        CHECK(run.result(station + "surface_mass_flux") * unit / 2e-9 == Approx(rows[k][5]).epsilon(0.05));
    }
}

TEST_CASE("films on other slopes and wavelengths", "[large]")
{
    const Field row = GENERATE(from_range(data_table("film-variants.csv")));
    const Run run =
        Run(wavy(row[0], row[1]).with({{"wall.wavelength", exactly(row[2])}, {"film.inclination", exactly(row[3])}}))
            .finish();
    check_flow(run, &row[4], row[2]);
    CHECK(run.result("heat_ratio") == Approx(row[11]).margin(0.004));
    CHECK(run.result("mass_ratio") == Approx(row[12]).margin(0.004));
}

TEST_CASE("a rounded triangle from a table", "[large]")
{
    std::string table = "x, height\nmm, mm\n";
    for (int k = 0; k <= 400; k++)
        table += exactly(7 + k / 200.0) + "," +
                 exactly(3 + 0.15 / M_PI * std::asin(0.95 * std::cos(M_PI * k / 200)) / std::asin(0.95)) + "\n";
    const Folder folder;
    const Run run =
        Run(wavy(0, 80).with(
                {{"wall.steepness", ""}, {"wall.wavelength", ""}, {"wall.shape", folder.write("wall.csv", table)}}))
            .finish();
    check_flow(run, Field{1.04248, 0.1592, 140.00, 0.2438, 1.9867, -1, -1}.data());
    CHECK(run.result("heat_ratio") == Approx(0.9594).margin(0.004));
}

TEST_CASE("small waves follow Bontozoglou and Papapolymerou", "[large]")
{
    const auto [reynolds, ratio, phase] = GENERATE(table<double, double, double>({{10, 0.05732, 122.436},
                                                                                  {80, 0.20657, 141.467},
                                                                                  {140, 0.49129, 134.897},
                                                                                  {180, 1.50126, 104.607},
                                                                                  {194, 2.17490, 56.295},
                                                                                  {220, 0.97037, -5.130},
                                                                                  {300, 0.27059, -24.291}}));
    for (const char *flow : {"full", "linear"}) {
        const Run run = Run(bare(wavy(1e-4, reynolds)).with({{"solver.flow", flow}})).finish();
        CHECK(run.result("linear_ratio") == Approx(ratio).margin(1e-4));
        CHECK(run.result("linear_phase") == Approx(phase).margin(0.01));
        CHECK(run.result("surface_ratio") == Approx(ratio).margin(1e-4));
        CHECK(run.result("phase") == Approx(phase).margin(0.01));
    }
}

TEST_CASE("the linear flow is the full one but for the square of the amplitude")
{
    const auto miss = [](double steepness) {
        const Problem full = bare(gentle()).with({{"wall.steepness", exactly(steepness)}});
        return largest_difference(Run(full).field("u"), Run(full.with({{"solver.flow", "linear"}})).field("u"));
    };
    CHECK(miss(0.02) / miss(0.01) == Approx(4).epsilon(0.05));
}

TEST_CASE("cooler water has three flows at Re 220, and says so", "[large]")
{
    const Run run = Run(pure(wavy(0.3, 220))
                            .with({{"fluid.density", "998"},
                                   {"fluid.viscosity", "1e-3"},
                                   {"fluid.surface_tension", "0.0728"},
                                   {"solver.search", ""}}))
                        .finish();
    CHECK_THAT(run.messages(), Contains("3 steady flows"));
    CHECK(run.result("fold.1.reynolds") == Approx(234.2).margin(0.3));
    CHECK(run.result("fold.2.reynolds") == Approx(212.3).margin(0.3));
    CHECK(run.result("flow.1.thickness_ratio") == Approx(1.24926).margin(1e-4));
    CHECK(run.result("flow.2.thickness_ratio") == Approx(1.14784).margin(1e-4));
    CHECK(run.result("flow.3.thickness_ratio") == Approx(1.07251).margin(1e-4));
    CHECK(run.result("heat_ratio") ==
          Approx(Field{0.855, 0.963, 0.907}.at(static_cast<size_t>(run.result("branch")) - 1)).margin(0.004));
}

TEST_CASE("Trifonov's nitrogen has no eddy between Re 127 and 288", "[large]")
{
    const auto [reynolds, eddies] = GENERATE(table<double, double>({{125.9, 1}, {127.9, 0}, {286.8, 0}, {288.8, 1}}));
    const Problem problem = bare(wavy(M_PI * 0.175 / 1.57, reynolds))
                                .with({{"wall.wavelength", "1.57 mm"},
                                       {"film.inclination", "90"},
                                       {"fluid.density", "808"},
                                       {"fluid.viscosity", "808*0.182e-6"},
                                       {"fluid.surface_tension", "8.87e-3"}});
    CHECK(result_of(problem, "eddies") == eddies);
}

TEST_CASE("the flat walls of the thesis are those of the series", "[large]")
{
    for (const Field &row : data_table("film-flat.csv")) {
        CAPTURE(row[0], row[1]);
        const Run run = Run(thesis_case(static_cast<int>(row[0]), row[1], 4)).finish();
        for (size_t k = 1; k < 4; k++)
            CHECK(run.result("probe.p" + std::to_string(k) + ".temperature") == Approx(row[1 + k]).margin(0.15));
        CHECK(run.result("station.middle.surface_temperature") == Approx(row[5]).margin(0.15));
        CHECK(run.result("station.middle.bulk_temperature") == Approx(row[6]).margin(0.15));
        CHECK(run.result("station.middle.wall_heat_flux") == Approx(row[7]).margin(1000));
        if (row[8] != 0)
            CHECK(run.result("station.middle.surface_heat_flux") == Approx(row[8]).margin(1000));
    }
}

TEST_CASE("Leonard's differences repeat the flat walls of the thesis")
{
    for (const Field &row : data_table("film-leonard.csv")) {
        CAPTURE(row[0], row[1], row[3]);
        const Run run =
            Run(thesis_case(static_cast<int>(row[0]), row[3], 5)
                    .with({{"solver.scheme", "leonard"}, {"grid.cells", exactly(row[1]) + ", " + exactly(row[2])}}))
                .finish();
        for (size_t k = 1; k < 5; k++)
            CHECK(run.result("probe.p" + std::to_string(k) + ".temperature") == Approx(row[3 + k]).margin(0.01));
        CHECK(run.result("station.middle.surface_temperature") == Approx(row[8]).margin(0.01));
    }
}

TEST_CASE("a developed film has the exact Nusselt and Sherwood numbers", "[large]")
{
    CHECK(result_of(unit_film(1e4, 1.5, hot_wall), "station.s.wall_nusselt") == Approx(1.88518).margin(0.002));
    CHECK(result_of(unit_film(1e4, 1.5, "[boundary.wall]\ntype = flux\nheat_flux = 1\n"), "station.s.wall_nusselt") ==
          Approx(35.0 / 17).margin(0.002));
    CHECK(result_of(unit_film(1e4, 1.5, absorbing), "station.s.surface_sherwood") == Approx(3.41445).margin(0.01));
    const auto [part, surface] =
        GENERATE(table<double, double>({{16, 0.49278}, {32, 0.78574}, {48, 0.90950}})); // Brown (1960)
    CHECK(result_of(unit_film(1e4, 1.5, hot_wall).with({{"station.s.at", exactly(1e4 * part / 35)}}),
                    "station.s.surface_temperature") == Approx(surface).margin(3e-4));
}

TEST_CASE("the entry of a film is that of Leveque and of Higbie", "[large]")
{
    const Settings grid = {{"grid.cells", "128, 48"}}, thin = {{"grid.stretch", "0.01, 4"}};
    CHECK(result_of(unit_film(1e6, 1e-5, hot_wall).with(grid).with(thin), "bulk_temperature") ==
          Approx(1.164687 * std::cbrt(1e-10)).epsilon(0.01));
    CHECK(result_of(unit_film(1e6, 1e-3, absorbing).with(grid), "bulk_concentration") ==
          Approx(std::sqrt(6e-3 / M_PI)).epsilon(0.005));
    const Problem viscous =
        pure(wavy(0.1, 80)).with(thin).with({{"fluid.conductivity", exactly(80 * viscosity * 4180 / 1e6)}});
    CHECK(result_of(viscous, "heat_ratio") == Approx(0.9658).margin(0.002));
}

TEST_CASE("QUICK converges at second order on a film, and Leonard's differences at first", "[large]")
{
    const auto [scheme, order] = GENERATE(table<std::string, double>({{"quick", 2}, {"leonard", 1}}));
    const auto error = [&, scheme = scheme](int cells) { // against Brown's series
        const Settings grid = {
            {"solver.scheme", scheme},
            {"station.s.at", exactly(1e4 * 16 / 35)},
            {"grid.cells", std::to_string(cells) + ", " + std::to_string(scheme == "quick" ? cells / 2 : 80)}};
        return std::abs(result_of(unit_film(1e4, 16.0 / 35, hot_wall).with(grid), "station.s.surface_temperature") -
                        0.49278);
    };
    CHECK(std::log2(error(20) / error(40)) == Approx(order).margin(0.25));
}

TEST_CASE("QUICK converges at second order on a wavy wall", "[large]")
{
    const auto bulk = [](const std::string &cells) {
        return result_of(pure(gentle()).with({{"grid.cells", cells}}), "bulk_temperature");
    };
    const double middle = bulk("64, 24");
    CHECK(std::log2((bulk("32, 12") - middle) / (middle - bulk("128, 48"))) == Approx(2).margin(0.3));
}

TEST_CASE("LAPACK agrees with the elimination on the device")
{
    const Problem problem = gentle().with({{"solver.scheme", GENERATE("quick", "leonard")},
                                           {"wall.steepness", "0.45"},
                                           {"solver.stations", "15"},
                                           {"solver.levels", "21"}});
    for (const char *name : {"temperature", "concentration"})
        CHECK(largest_difference(Run(problem).finish().field(name),
                                 Run(problem.with({{"solver.linear", "lapack"}})).finish().field(name)) < 1e-8);
}

TEST_CASE("a film takes up the flux that its wall gives in a range")
{
    const Problem problem =
        unit_film(100, 1, "[boundary.wall]\nheat_flux = x\nrange = 13.7, 61.3\n").with({{"grid.cells", "30, 8"}});
    CHECK(result_of(problem, "heat_uptake") == Approx((61.3 * 61.3 - 13.7 * 13.7) / 2).epsilon(1e-10));
}

TEST_CASE("a film that its stations cannot follow gets a warning", "[large]")
{
    CHECK_THAT(Run(bare(wavy(0.3, 0.01))).messages(), Contains("raise stations"));
    CHECK_THAT(Run(bare(wavy(0.5, 300))).messages(), !Contains("raise stations"));
}

TEST_CASE("a film without a steady flow says how far it got, and exits with 3")
{
    const Folder folder;
    const std::string options = " '" + source("cases/film/wavy-wall.ini") +
                                "' --set solver.stations=7 --set solver.levels=15 --out " + folder / "out";
    const Outcome outcome = rhei("run" + options + " --set wall.steepness=6");
    CHECK(outcome.status == 3);
    CHECK_THAT(outcome.err, Contains("no steady flow was found") && Contains("could be raised to a steepness of"));
    const Outcome sweep =
        rhei("sweep" + options + " --json --set grid.cells=8,4 --set film.reynolds=10 --vary solver.branch=1,2");
    CHECK(Json(sweep.out).text("members/0/status") == "finished");
    CHECK(Json(sweep.out).text("members/1/status") == "diverged");
}

TEST_CASE("a film that cannot be set up is refused with its cause")
{
    const auto [settings, cause] = GENERATE(table<Settings, std::string>({
        {{{"solver.stations", "24"}}, "must be odd"},
        {{{"film.inclination", "0"}}, "inclination"},
        {{{"film.discharge", "1e-4"}}, "discharge"},
        {{{"fluid.surface_tension", ""}}, "needs surface_tension"},
        {{{"fluid.diffusivity", ""}}, "needs diffusivity"},
        {{{"wall.wavelength", ""}}, "needs its wavelength"},
        {{{"wall.shape", "x"}}, "not periodic"},
        {{{"wall.shape", "abs(x - 0.001) > 0.0005"}}, "cannot be meshed beyond x = 0.000499"},
        {{{"wall.shape", "cos(10*pi*x/0.001)"}}, "too fine"},
        {{{"wall.waves", "1e5"}}, "the limit is"},
        {{{"wall.steepness", "0.6"}, {"wall.waves", "0.35"}, {"solver.stations", "15"}}, "outlet lies in an eddy"},
        {{{"boundary.wall.type", "transfer"}}, "give heat_transfer"},
        {{{"boundary.wall.heat_flux", "1"}}, "cannot hold a temperature"},
        {{{"boundary.wall.range", "3 mm, 4 mm"}}, "before the wall ends"},
        {{{"boundary.top.temperature", "1"}}, "inlet, wall and surface"},
        {{{"boundary.inlet.temperature", ""}}, "temperature in [boundary.inlet]"},
        {{{"station.far.at", "1"}}, "beyond the wall"},
    }));
    CHECK_THAT(refusal(gentle().with(settings)), Contains(cause));
}
