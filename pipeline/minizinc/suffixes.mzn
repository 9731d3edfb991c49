% The arc that reads each letter, on the one accepting path of a weighted automaton. Its states
% also say what the rest of the word will be like, so each gain is counted where it arises.
%   states: its register in the deterministic automaton, may a path start there, may it end there,
%           what it gains by ending, then the length and the results of a shortest way to it
%   arcs:   from, letter, to, gains
function array[int] of var int: PREFIX_path(
  array[int] of var int: word, array[int, int] of int: states, array[int, int] of int: arcs
) = let {
  int: m = length(word);
  array[1..m] of var index_set_1of2(arcs): arc;
  array[int] of var int: from = PREFIX_pick(arcs, arc, 1);
  array[int] of var int: to = PREFIX_pick(arcs, arc, 3);
  constraint PREFIX_pick(arcs, arc, 2) = word /\ forall(k in 2..m)(from[k] = to[k - 1]);
  constraint if m = 0 then true
             else PREFIX_pick(states, [from[1]], 2) = [1] /\ PREFIX_pick(states, [to[m]], 3) = [1] endif;
} in arc;

% What the suffix from each letter on adds to each result: [result, letter]. That is the sum of the
% gains on its arcs, and also the total minus the register that holds the prefix's share.
function array[int, int] of var int: PREFIX_rest(
  array[int] of var int: arc, array[int, int] of int: states, array[int, int] of int: arcs,
  array[int, int, int] of var int: prefix, array[int] of var int: results
) = let {
  int: m = length(arc);
  set of int: Results = index_set(results);
  int: most = max([states[q, 3 + c] | q in index_set_1of2(states), c in Results])
              + m * max([0] ++ [arcs[a, 3 + c] | a in index_set_1of2(arcs), c in Results]);
  array[Results, 1..m] of var 0..most: rest;
  array[int] of var int: register = PREFIX_pick(states, PREFIX_pick(arcs, arc, 1), 1);
  constraint forall(c in Results where m > 0)(let {
    array[int] of var int: gain = PREFIX_pick(arcs, arc, 3 + c);
    array[int] of var int: last = PREFIX_pick(states, PREFIX_pick(arcs, [arc[m]], 3), 3 + c);
  } in forall(k in 1..m)(
    rest[c, k] <= results[c] /\
    rest[c, k] = gain[k] + if k < m then rest[c, k + 1] else last[1] endif /\
    rest[c, k] = [results[c] - prefix[k - 1, r, c] | r in index_set_2of3(prefix)][register[k]]));
} in rest;

% The same, supposing that register r holds the prefix's share. This is known as soon as the prefix
% is, while the true register may stay open until the word ends.
function array[int, int] of var int: PREFIX_rest_by(
  int: r, array[int, int, int] of var int: prefix, array[int] of var int: results
) =
  let { set of int: K = 1..max(index_set_1of3(prefix)) } in
  array2d(index_set(results), K,
          [results[c] - prefix[k - 1, r, c] | c in index_set(results), k in K]);

% 0 for the true rest, then each register if there are several. An empty word has no rest.
function set of int: PREFIX_views(array[int, int, int] of var int: prefix) =
  let { int: registers = max(index_set_2of3(prefix)) } in
  if max(index_set_1of3(prefix)) = 0 then {} elseif registers = 1 then {0} else 0..registers endif;

% For every k: guard[k] -> form[k] >= least[arc[k]], if that arc is among those that it applies to.
predicate PREFIX_at_least(
  array[int] of var int: arc, array[int] of bool: applies,
  array[int] of var bool: guard, array[int] of var int: form, array[int] of int: least
) =
  let { int: low = lb_array(form);
        int: high = ub_array(form) + 1;
        array[int] of int: limit =
          [if applies[a] then max(low, min(high, least[a])) else low endif | a in index_set(least)];
  } in max(limit) > low -> forall(k in index_set(arc))(guard[k] -> form[k] >= limit[arc[k]]);
