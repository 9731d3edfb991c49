//! The words that cannot name a predicate.

/// The keywords of MiniZinc 2.6 to 2.10, with those that it keeps for later.
const KEYWORDS: &str = "ann annotation any array bool case constraint default diff div else \
    elseif endif enum false float function if in include infinity int intersect let list maximize \
    minimize mod not of op opt output par predicate record satisfy set solve string subset \
    superset symdiff test then true tuple type union var variant_record where xor";

/// What the libraries of those versions define on two arrays. A predicate of such a name would
/// clash with theirs, or be called in its place.
const ON_TWO_ARRAYS: &str = "all_different all_different_except alldifferent alldifferent_except \
    among arg_sort arg_sort_float arg_sort_int array1d arrayNd arrayXd array_bool_lq array_bool_lt \
    array_index_shift array_int_lq array_int_lt bin_packing_load bool_clause clause \
    concat_index_1 disjunctive disjunctive_strict distribute global_cardinality \
    global_cardinality_closed global_cardinality_old hamming_distance has_element \
    index_sets_agree inverse inverse_in_range is_same manhattan_distance matching_index_sets max \
    min select_from_index_1 set2bools shift_index_set show_gantt sort sort_by \
    strengthen_injection_for_inverse_in_range sum2float table table_bool table_int to_enum \
    to_enum_internal value_precede_chain value_precede_chain_int var_dom vis_gantt warm_start \
    warm_start_bool warm_start_float warm_start_int zip";

/// The starts of whole families of names in those libraries.
const FAMILIES: [&str; 7] =
    ["chuffed_", "fzn_", "geas_", "gecode_", "lex_greater", "lex_l", "mzn_"];

/// Whether MiniZinc keeps `name` for itself.
pub fn is_reserved(name: &str) -> bool {
    KEYWORDS.split_whitespace().chain(ON_TWO_ARRAYS.split_whitespace()).any(|word| word == name)
        || FAMILIES.iter().any(|start| name.starts_with(start))
}
