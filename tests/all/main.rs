//! Tests of the public API and the program. They share one binary, so that there is one link.

mod altered_certificates;
mod audits;
mod command_line;
mod cross_checks;
mod everyday;
mod figures;
mod first_order;
mod fit;
mod hard_shapes;
mod hostile_certificates;
#[cfg(unix)]
mod installer;
mod invariance;
mod kept_certificates;
mod layers;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
mod models;
mod one_loop;
mod pages;
mod papers;
mod pasted;
mod random_plants;
mod region_certificates;
mod region_page;
mod sampled;
mod sampled_pages;
mod specs;
mod step;
mod support;
mod table_headers;
mod table_outputs;
mod table_workbooks;
mod tables;
mod tampering;
mod tuned_loops;
mod uncertainty;
mod warnings;
