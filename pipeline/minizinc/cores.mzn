% The core of a match is the values that it keeps. Cores may overlap, but they close in the order in
% which they open. `marks` has a column for each value, and three rows: whether a core opens there,
% whether the oldest closes there, and how many cores have the value.
function array[int, int] of var int: PREFIX_marks(
  int: n, array[int] of var int: word, array[int, int] of int: passages
) :: promise_total = let {
  array[int] of var int: path = PREFIX_passages(word, passages);
  array[int] of var int: row = [path[k] | k in length(path) - n..length(path) - 1];
} in array2d(1..3, 1..n,
  PREFIX_pick(passages, row, 4) ++ PREFIX_pick(passages, row, 5) ++ PREFIX_pick(passages, row, 6));

% The marks of one core, which is the whole series.
function array[int, int] of int: PREFIX_whole(int: n) = array2d(1..3, 1..n,
  [bool2int(k = 1) | k in 1..n] ++ [bool2int(k = n) | k in 1..n] ++ [1 | k in 1..n]);

% The most cores that can have one value.
function int: PREFIX_depth(array[int, int] of var int: marks) =
  max([1] ++ [ub(marks[3, k]) | k in index_set_2of2(marks)]);

% Each of the values v, once for each core that has it.
function array[int] of var int: PREFIX_kept(
  array[int, int] of var int: marks, array[int] of var int: v
) :: promise_total =
  [if marks[3, k] >= j then v[k] else 0 endif | k in index_set(v), j in 1..PREFIX_depth(marks)];

% At each place where a core closes, the sum, the max or the min of its values v, as `join` says.
% They lie in least..most.
function array[int] of var int: PREFIX_fold(
  array[int, int] of var int: marks, string: join, array[int] of var int: v, int: least, int: most
) :: promise_total = let {
  int: n = length(v);
  set of int: Ages = 1..PREFIX_depth(marks);
  set of int: Range = if join = "sum" then min(least, n * least)..max(most, n * most)
                      else least..most endif;
  % since[k, j] joins the values up to k, from the one where the j-th youngest core opened.
  array[1..n, Ages] of var Range: since;
  constraint forall(j in Ages)(since[1, j] = v[1]);
  constraint forall(k in 2..n, j in Ages)(let {
    var int: none = if join = "sum" then 0 elseif join = "max" then least else most endif;
    var int: younger = if j = 1 then none else since[k - 1, j - 1] endif;
    var int: before = if marks[1, k] = 1 then younger else since[k - 1, j] endif;
  } in since[k, j] = if join = "sum" then before + v[k]
                     elseif join = "max" then max(before, v[k]) else min(before, v[k]) endif);
} in [if card(Ages) = 1 then since[k, 1] else [since[k, j] | j in Ages][max(1, marks[3, k])] endif
      | k in 1..n];

% The feature of each core at the place where it closes, and `otherwise` at any other place.
function array[int] of var int: PREFIX_closing(
  array[int, int] of var int: marks, array[int] of var int: feature, int: otherwise
) :: promise_total =
  [if marks[2, k] = 1 then feature[k] else otherwise endif | k in index_set(feature)];
