pub(crate) mod formula;
