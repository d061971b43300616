#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| oracles::record_component_info(data));
