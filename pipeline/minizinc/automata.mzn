% Gives n, the length of a series, once it and the number of results are seen to be right.
function int: PREFIX_length(int: n, int: results, int: needed) =
  assert(n >= 1, "PREFIX: the series needs at least one value",
  assert(results = needed, "PREFIX: `results` needs the length \(needed)", n));

% The series x, with the least of `values` in place of each element that is not among them.
function array[int] of var int: PREFIX_within(array[int] of var int: x, set of int: values) =
  [if has_bounds(v) /\ dom(v) subset values then v
   else let { var values: w; constraint w = if v in values then v else min(values) endif } in w
   endif | v in x];

% The remainder of a, from 0 up. MiniZinc's `mod` keeps the sign of a, and Chuffed aborts on it if a
% can be negative.
function var int: PREFIX_mod(var int: a, int: modulus) :: promise_total =
  if lb(a) >= 0 then a mod modulus
  else let { var 0..modulus - 1: remainder;
             var lb(a) div modulus - 1..ub(a) div modulus: quotient;
             constraint a = modulus * quotient + remainder;
  } in remainder endif;

% The comparisons of neighbours: 1 for <, 2 for = and 3 for >. Every call gives the same variables
% for the same neighbours, so a search can label them.
function array[int] of var int: PREFIX_signature(array[int] of var $$E: x) =
  let { array[int] of var int: y = [value | value in x] } in
  [PREFIX_compare(y[k], y[k + 1]) | k in 1..length(y) - 1];

function var int: PREFIX_compare(var int: a, var int: b) :: promise_total =
  let { var 1..3: letter;
        constraint (letter = 1 <-> a < b) /\ (letter = 2 <-> a = b) /\ (letter = 3 <-> a > b);
  } in letter;

% Column c of a table, in each of the rows that some variables choose.
function array[int] of var int: PREFIX_pick(
  array[int, int] of int: data, array[int] of var int: rows, int: c
) =
  let { array[int] of int: cells = [data[i, c] | i in index_set_1of2(data)] } in
  if length(rows) > 0 /\ min([infinity] ++ cells) = max([-infinity] ++ cells)
  then [cells[1] | k in index_set(rows)]
  else [cells[rows[k]] | k in index_set(rows)] endif;

% Runs a deterministic register automaton on `word` from state 1, and gives the registers after
% each prefix: [letters read, register, result]. A register holds a number for each result.
%   start: a row for each register, with its first numbers
%   moves: from, letter, to, then for each register its source register and what it gains
%   ends:  a state in which the word may end, the register with the results, and what it gains
function array[int, int, int] of var int: PREFIX_run(
  array[int] of var int: word, array[int] of var int: results,
  array[int, int] of int: start, array[int, int] of int: moves, array[int, int] of int: ends
) = let {
  int: m = length(word);
  set of int: Registers = index_set_1of2(start);
  set of int: Results = index_set(results);
  array[int] of int: column = [4 + (r - 1) * (1 + length(results)) | r in Registers];
  int: most = max([0] ++ [moves[i, j + c] | i in index_set_1of2(moves), j in column, c in Results]);
  array[0..m, Registers, Results] of var 0..max(start) + m * most: value;
  array[1..m] of var index_set_1of2(moves): move;
  array[1..1] of var index_set_1of2(ends): end;
  constraint PREFIX_pick(moves, move, 2) = word;
  constraint PREFIX_pick(moves, move, 1) ++ PREFIX_pick(ends, end, 1)
             = [1] ++ PREFIX_pick(moves, move, 3);
  constraint forall(r in Registers, c in Results)(let {
    array[int] of var int: source = PREFIX_pick(moves, move, column[r]);
    array[int] of var int: gain = PREFIX_pick(moves, move, column[r] + c);
  } in value[0, r, c] = start[r, c] /\
       forall(k in 1..m)(value[k, r, c] = [value[k - 1, q, c] | q in Registers][source[k]] + gain[k]));
  constraint forall(c in Results)(
    results[c] = [value[m, q, c] | q in Registers][PREFIX_pick(ends, end, 2)[1]]
                 + PREFIX_pick(ends, end, 2 + c)[1]);
} in value;

% The path of `word` through an automaton: a start, an arc for each letter, and an ending. Each is
% a row of `passages`: from, letter, to, weights. State 0 is the outside, where a path starts and ends.
function array[int] of var int: PREFIX_passages(
  array[int] of var int: word, array[int, int] of int: passages
) :: promise_total = let {
  int: m = length(word);
  array[1..m + 2] of var index_set_1of2(passages): path;
  array[1..m + 1] of var 1..max(col(passages, 1)): state;
  constraint PREFIX_pick(passages, path, 1) = [0] ++ state;
  constraint PREFIX_pick(passages, [path[k + 1] | k in 1..m], 2) = word;
  constraint PREFIX_pick(passages, path, 3) = state ++ [0];
} in path;

% The costs along the path add up to `total`. Only a start can cost less than nothing, so a passage
% that costs more than is left of the total is ruled out at every place.
predicate PREFIX_costs(array[int] of var int: path, var int: total, array[int] of int: cost) =
  sum(passage in path)(cost[passage]) = total;
