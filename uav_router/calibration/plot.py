"""Plots a calibration: the power curve, cross-validated energies, and the worst-fitting flight."""

import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from uav_router.calibration.calibrate import Calibration
from uav_router.calibration.prediction import power_over
from uav_router.vehicle.power_fit import fitted_power_w, level_power_w

FITTED, MEASURED, UNTRUSTED = "#c2410c", "#1d4ed8", "#e5e7eb"


def plot_png(calibration: Calibration) -> bytes:
    figure = Figure(figsize=(10, 6.8), layout="constrained")
    axes = figure.subplot_mosaic([["curve", "energy"], ["worst", "worst"]], height_ratios=[3, 2])
    _power_curve(axes["curve"], calibration)
    _energies(axes["energy"], calibration)
    _worst_flight(axes["worst"], calibration)
    for each in axes.values():
        each.grid(alpha=0.3)
        each.legend(fontsize="small")
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=100)
    return png.getvalue()


def _power_curve(axes: Axes, calibration: Calibration) -> None:
    fit, mass_kg, samples = calibration.fit, calibration.airframe.mass_kg, calibration.samples
    slowest, fastest = fit.airspeed_range_m_s

    def level_w(airspeeds: np.ndarray) -> np.ndarray:
        return level_power_w(fit, mass_kg, airspeeds)

    # Use the model to correct each sample to steady, level flight with no payload.
    modelled_w = fitted_power_w(fit, samples.mass_kg, samples.air_velocity, samples.acceleration)
    measured_w = samples.power_w - modelled_w + level_w(samples.airspeed_m_s)
    bins = np.rint(samples.airspeed_m_s)
    speeds = [speed for speed in np.unique(bins) if (bins == speed).sum() >= 3]
    axes.errorbar(
        [samples.airspeed_m_s[bins == speed].mean() for speed in speeds],
        [measured_w[bins == speed].mean() for speed in speeds],
        [measured_w[bins == speed].std() for speed in speeds],
        fmt="o",
        markersize=4,
        linewidth=0.8,
        color=MEASURED,
        label="logs, corrected to level flight: mean and deviation",
    )
    airspeeds = np.linspace(0, 1.5 * fastest, 100)
    axes.plot(airspeeds, level_w(airspeeds), color=FITTED, label="fit")
    most_w = level_w(airspeeds) * (1 + fit.uncertainty_at(airspeeds))
    axes.plot(airspeeds, most_w, "--", color=FITTED, linewidth=0.8, label="as the reserve takes it")
    axes.axvspan(0, slowest, color=UNTRUSTED, zorder=0)
    axes.axvspan(fastest, airspeeds[-1], color=UNTRUSTED, zorder=0, label="outside the range")
    axes.set(xlabel="Airspeed (m/s)", ylabel="Power (W)", xlim=(0, airspeeds[-1]), ylim=(0, None))
    axes.set_title(f"Level flight at {mass_kg:g} kg")


def _energies(axes: Axes, calibration: Calibration) -> None:
    measured = np.array([check.measured_j for check in calibration.checks]) / 1000
    predicted = np.array([check.predicted_j for check in calibration.checks]) / 1000
    ends = np.array([0.9 * measured.min(), 1.1 * measured.max()])
    axes.fill_between(ends, 0.95 * ends, 1.05 * ends, color=FITTED, alpha=0.15, label="within 5%")
    axes.plot(ends, ends, color=FITTED, linewidth=0.8)
    axes.plot(measured, predicted, "o", markersize=4, color=MEASURED, label=calibration.held_out)
    axes.set(xlabel="Measured energy (kJ)", ylabel="Predicted energy (kJ)")
    axes.set_title(f"Cross-validated: mean error {calibration.error:.1%}")


def _worst_flight(axes: Axes, calibration: Calibration) -> None:
    pairs = zip(calibration.flights, calibration.checks, strict=False)
    flight, _ = max(pairs, key=lambda pair: abs(pair[1].error))
    motion = flight.motion
    t = np.arange(len(flight.power_w)) * motion.step_s
    measured_w = np.where(motion.recorded, flight.power_w, np.nan)
    axes.plot(t, measured_w, color=MEASURED, linewidth=0.7, label="measured")
    axes.plot(t, power_over(motion, calibration.fit, flight.mass_kg), color=FITTED, label="fit")
    axes.set(xlabel="Time (s)", ylabel="Power (W)", xlim=(0, motion.duration_s))
    axes.set_title("The flight that fits worst" if len(calibration.flights) > 1 else "The flight")
