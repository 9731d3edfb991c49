% The comparisons of neighbours: 1 for <, 2 for = and 3 for >. Every call gives the same variables
% for the same neighbours, so a search can label them first:
%   solve :: seq_search([int_search(PREFIX_signature(x), input_order, indomain_min),
%                        int_search(x, input_order, indomain_min)]) satisfy;
function array[int] of var int: PREFIX_signature(array[int] of var int: x) =
  let { array[int] of var int: y = array1d(x) } in
  [PREFIX_compare(y[k], y[k + 1]) | k in 1..length(y) - 1];

function var int: PREFIX_compare(var int: a, var int: b) :: promise_total =
  let { var 1..3: letter;
        constraint (letter = 1 <-> a < b) /\ (letter = 2 <-> a = b) /\ (letter = 3 <-> a > b);
  } in letter;

% Column c of a table, in the row that a variable chooses.
function var int: PREFIX_cell(array[int, int] of int: rows, var int: row, int: c) =
  let { array[int] of int: cells = col(rows, c) } in
  if min(cells) = max(cells) then cells[1] else cells[row] endif;

% Runs a deterministic register automaton on `word` from state 1, and gives the registers after
% each prefix: [letters read, register, result]. A register holds a number for each result.
%   start: a row for each register, with its first numbers
%   moves: from, letter, to, then for each register its source register and what it gains
%   ends:  a state in which the word may end, the register with the results, and what it gains
function array[int, int, int] of var int: PREFIX_run(
  array[int] of var int: word, array[int] of var int: results,
  array[int, int] of int: start, array[int, int] of int: moves, array[int, int] of int: ends
) =
  let { int: m = length(word);
        set of int: Registers = index_set_1of2(start);
        set of int: Results = index_set(results);
        int: width = 1 + length(results);
        array[0..m] of var 1..max([1] ++ col(moves, 3)): state;
        array[1..m] of var index_set_1of2(moves): move;
        var index_set_1of2(ends): end;
        int: most = max([0] ++ [moves[i, j] | i in index_set_1of2(moves), j in index_set_2of2(moves)
                                where j > 3 /\ j mod width != 4 mod width]);
        array[0..m, Registers, Results] of var 0..max(start) + m * most: value;
        constraint state[0] = 1 /\ forall(r in Registers, c in Results)(value[0, r, c] = start[r, c]);
        constraint forall(k in 1..m)(
          state[k - 1] = PREFIX_cell(moves, move[k], 1) /\
          word[k] = PREFIX_cell(moves, move[k], 2) /\
          state[k] = PREFIX_cell(moves, move[k], 3) /\
          forall(r in Registers)(
            let { int: first = 4 + (r - 1) * width;
                  var int: source = PREFIX_cell(moves, move[k], first);
            } in forall(c in Results)(
              value[k, r, c] = [value[k - 1, q, c] | q in Registers][source]
                               + PREFIX_cell(moves, move[k], first + c))));
        constraint state[m] = PREFIX_cell(ends, end, 1) /\ forall(c in Results)(
          results[c] = [value[m, q, c] | q in Registers][PREFIX_cell(ends, end, 2)]
                       + PREFIX_cell(ends, end, 2 + c));
  } in value;
