#![no_main]

use classnom_fuzz as _;
