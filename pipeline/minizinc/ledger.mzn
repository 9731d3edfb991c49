% The path of `word` through an automaton: a start, an arc for each letter, and an ending. Each is
% a row of `passages`: from, letter, to. State 0 is the outside, where a path starts and ends.
function array[int] of var int: PREFIX_passages(
  array[int] of var int: word, array[int, int] of int: passages
) = let {
  int: m = length(word);
  array[1..m + 2] of var index_set_1of2(passages): path;
  array[1..m + 1] of var 1..max(col(passages, 1)): state;
  constraint PREFIX_pick(passages, path, 1) = [0] ++ state;
  constraint PREFIX_pick(passages, [path[k + 1] | k in 1..m], 2) = word;
  constraint PREFIX_pick(passages, path, 3) = state ++ [0];
} in path;

% The costs along the path add up to `total`. Only a start can cost less than nothing, so a passage
% that costs more than is left of the total is ruled out at every place.
predicate PREFIX_balance(array[int] of var int: path, var int: total, array[int] of int: cost) =
  sum(passage in path)(cost[passage]) = total;
