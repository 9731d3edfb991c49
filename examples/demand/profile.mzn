% An hourly load profile with the shape of a measured day, within a plant's limits.
include "shape.mzn";

% The results of the measured day, as `tsinv eval --json` writes them.
int: nb_peak;
int: sum_width_steady_sequence;

% The load in steps of 50 MW.
array[0..23] of var 6..18: load;

constraint time_series(load, [nb_peak, sum_width_steady_sequence]);
constraint forall(hour in 1..23)(abs(load[hour] - load[hour - 1]) <= 2);
constraint load[0] = 8 /\ load[23] = 9;

solve :: time_series_search(load) satisfy;

output [join(" ", [show(50 * step) | step in load]), "\n"];
