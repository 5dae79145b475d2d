\* Source Pyomo model name=mfisp *\

min 
total_cost:
+392.0400000000001 make(0_1)
+297.66 make(1_1)
+314.6 make(2_1)
+71.73712624575924 leg(0_1_0)
+71.73712624575924 leg(0_1_1)
+125.29263363023382 leg(0_2_0)
+125.29263363023382 leg(0_2_1)
+71.73712624575924 leg(1_0_0)
+71.73712624575924 leg(1_0_1)
+71.83838110648095 leg(1_2_0)
+71.83838110648095 leg(1_2_1)
+125.29263363023382 leg(2_0_0)
+125.29263363023382 leg(2_0_1)
+71.83838110648095 leg(2_1_0)
+71.83838110648095 leg(2_1_1)
+3.8627683363101135 leg_load(0_1)
+6.74652642624336 leg_load(0_2)
+3.8627683363101135 leg_load(1_0)
+3.8682205211182055 leg_load(1_2)
+6.74652642624336 leg_load(2_0)
+3.8682205211182055 leg_load(2_1)
+122.46882436359058 first(0_0)
+101.38399373668409 first(0_1)
+51.73318761684804 first(1_0)
+91.2254934763304 first(1_1)
+49.59599500967795 first(2_0)
+65.72234825384741 first(2_1)
+6.594475158039494 first_load(0_0)
+5.45913812428299 first_load(0_1)
+2.785633179368741 first_load(1_0)
+4.912141956417791 first_load(1_1)
+2.6705535774441973 first_load(2_0)
+3.5388956752071685 first_load(2_1)
+122.46882436359058 last(0_0)
+101.38399373668409 last(0_1)
+51.73318761684804 last(1_0)
+91.2254934763304 last(1_1)
+49.59599500967795 last(2_0)
+65.72234825384741 last(2_1)
+150.0 fleet(0)
+150.0 fleet(1)
+400.0 late(1)

s.t.

c_e_eq1_one_factory(0)_:
+1 make(0_0)
+1 make(0_1)
= 1

c_e_eq1_one_factory(1)_:
+1 make(1_0)
+1 make(1_1)
= 1

c_e_eq1_one_factory(2)_:
+1 make(2_0)
+1 make(2_1)
= 1

c_u_eq2_one_way(0_1_0)_:
-1 make(0_0)
+1 before(0_1_0)
+1 before(1_0_0)
<= 0

c_u_eq2_one_way(0_1_1)_:
-1 make(0_1)
+1 before(0_1_1)
+1 before(1_0_1)
<= 0

c_u_eq2_one_way(0_2_0)_:
-1 make(0_0)
+1 before(0_2_0)
+1 before(2_0_0)
<= 0

c_u_eq2_one_way(0_2_1)_:
-1 make(0_1)
+1 before(0_2_1)
+1 before(2_0_1)
<= 0

c_u_eq2_one_way(1_0_0)_:
-1 make(1_0)
+1 before(0_1_0)
+1 before(1_0_0)
<= 0

c_u_eq2_one_way(1_0_1)_:
-1 make(1_1)
+1 before(0_1_1)
+1 before(1_0_1)
<= 0

c_u_eq2_one_way(1_2_0)_:
-1 make(1_0)
+1 before(1_2_0)
+1 before(2_1_0)
<= 0

c_u_eq2_one_way(1_2_1)_:
-1 make(1_1)
+1 before(1_2_1)
+1 before(2_1_1)
<= 0

c_u_eq2_one_way(2_0_0)_:
-1 make(2_0)
+1 before(0_2_0)
+1 before(2_0_0)
<= 0

c_u_eq2_one_way(2_0_1)_:
-1 make(2_1)
+1 before(0_2_1)
+1 before(2_0_1)
<= 0

c_u_eq2_one_way(2_1_0)_:
-1 make(2_0)
+1 before(1_2_0)
+1 before(2_1_0)
<= 0

c_u_eq2_one_way(2_1_1)_:
-1 make(2_1)
+1 before(1_2_1)
+1 before(2_1_1)
<= 0

c_u_eq3_ordered(0_1_0)_:
+1 make(0_0)
+1 make(1_0)
-1 before(0_1_0)
-1 before(1_0_0)
<= 1

c_u_eq3_ordered(0_1_1)_:
+1 make(0_1)
+1 make(1_1)
-1 before(0_1_1)
-1 before(1_0_1)
<= 1

c_u_eq3_ordered(0_2_0)_:
+1 make(0_0)
+1 make(2_0)
-1 before(0_2_0)
-1 before(2_0_0)
<= 1

c_u_eq3_ordered(0_2_1)_:
+1 make(0_1)
+1 make(2_1)
-1 before(0_2_1)
-1 before(2_0_1)
<= 1

c_u_eq3_ordered(1_2_0)_:
+1 make(1_0)
+1 make(2_0)
-1 before(1_2_0)
-1 before(2_1_0)
<= 1

c_u_eq3_ordered(1_2_1)_:
+1 make(1_1)
+1 make(2_1)
-1 before(1_2_1)
-1 before(2_1_1)
<= 1

c_e_eq3_position(0)_:
+1 position(0)
-1 precedes(1_0)
-1 precedes(2_0)
= 0

c_e_eq3_position(1)_:
+1 position(1)
-1 precedes(0_1)
-1 precedes(2_1)
= 0

c_e_eq3_position(2)_:
+1 position(2)
-1 precedes(0_2)
-1 precedes(1_2)
= 0

c_e_eq3_precedes(0_1)_:
-1 before(0_1_0)
-1 before(0_1_1)
+1 precedes(0_1)
= 0

c_e_eq3_precedes(0_2)_:
-1 before(0_2_0)
-1 before(0_2_1)
+1 precedes(0_2)
= 0

c_e_eq3_precedes(1_0)_:
-1 before(1_0_0)
-1 before(1_0_1)
+1 precedes(1_0)
= 0

c_e_eq3_precedes(1_2)_:
-1 before(1_2_0)
-1 before(1_2_1)
+1 precedes(1_2)
= 0

c_e_eq3_precedes(2_0)_:
-1 before(2_0_0)
-1 before(2_0_1)
+1 precedes(2_0)
= 0

c_e_eq3_precedes(2_1)_:
-1 before(2_1_0)
-1 before(2_1_1)
+1 precedes(2_1)
= 0

c_u_eq3_no_cycle(0_1)_:
+1 position(0)
-1 position(1)
+3 precedes(0_1)
<= 2

c_u_eq3_no_cycle(0_2)_:
+1 position(0)
-1 position(2)
+3 precedes(0_2)
<= 2

c_u_eq3_no_cycle(1_0)_:
-1 position(0)
+1 position(1)
+3 precedes(1_0)
<= 2

c_u_eq3_no_cycle(1_2)_:
+1 position(1)
-1 position(2)
+3 precedes(1_2)
<= 2

c_u_eq3_no_cycle(2_0)_:
-1 position(0)
+1 position(2)
+3 precedes(2_0)
<= 2

c_u_eq3_no_cycle(2_1)_:
-1 position(1)
+1 position(2)
+3 precedes(2_1)
<= 2

c_e_eq4_5_completion(0)_:
-1.38 make(0_0)
-1.62 make(0_1)
-1.1 before(1_0_0)
-1.23 before(1_0_1)
-0.97 before(2_0_0)
-1.3 before(2_0_1)
+1 completion(0)
= 0

c_e_eq4_5_completion(1)_:
-1.1 make(1_0)
-1.23 make(1_1)
-1.38 before(0_1_0)
-1.62 before(0_1_1)
-0.97 before(2_1_0)
-1.3 before(2_1_1)
+1 completion(1)
= 0

c_e_eq4_5_completion(2)_:
-0.97 make(2_0)
-1.3 make(2_1)
-1.38 before(0_2_0)
-1.62 before(0_2_1)
-1.1 before(1_2_0)
-1.23 before(1_2_1)
+1 completion(2)
= 0

c_e_eq7_8_entered(0_0)_:
-1 make(0_0)
+1 leg(1_0_0)
+1 leg(2_0_0)
+1 first(0_0)
= 0

c_e_eq7_8_entered(0_1)_:
-1 make(0_1)
+1 leg(1_0_1)
+1 leg(2_0_1)
+1 first(0_1)
= 0

c_e_eq7_8_entered(1_0)_:
-1 make(1_0)
+1 leg(0_1_0)
+1 leg(2_1_0)
+1 first(1_0)
= 0

c_e_eq7_8_entered(1_1)_:
-1 make(1_1)
+1 leg(0_1_1)
+1 leg(2_1_1)
+1 first(1_1)
= 0

c_e_eq7_8_entered(2_0)_:
-1 make(2_0)
+1 leg(0_2_0)
+1 leg(1_2_0)
+1 first(2_0)
= 0

c_e_eq7_8_entered(2_1)_:
-1 make(2_1)
+1 leg(0_2_1)
+1 leg(1_2_1)
+1 first(2_1)
= 0

c_e_eq9_left(0_0)_:
-1 make(0_0)
+1 leg(0_1_0)
+1 leg(0_2_0)
+1 last(0_0)
= 0

c_e_eq9_left(0_1)_:
-1 make(0_1)
+1 leg(0_1_1)
+1 leg(0_2_1)
+1 last(0_1)
= 0

c_e_eq9_left(1_0)_:
-1 make(1_0)
+1 leg(1_0_0)
+1 leg(1_2_0)
+1 last(1_0)
= 0

c_e_eq9_left(1_1)_:
-1 make(1_1)
+1 leg(1_0_1)
+1 leg(1_2_1)
+1 last(1_1)
= 0

c_e_eq9_left(2_0)_:
-1 make(2_0)
+1 leg(2_0_0)
+1 leg(2_1_0)
+1 last(2_0)
= 0

c_e_eq9_left(2_1)_:
-1 make(2_1)
+1 leg(2_0_1)
+1 leg(2_1_1)
+1 last(2_1)
= 0

c_e_eq7_vehicle_before(0_0)_:
+1 first(0_0)
-1 link(1_0_0)
-1 link(2_0_0)
-1 start(0_0)
= 0

c_e_eq7_vehicle_before(0_1)_:
+1 first(0_1)
-1 link(1_0_1)
-1 link(2_0_1)
-1 start(0_1)
= 0

c_e_eq7_vehicle_before(1_0)_:
+1 first(1_0)
-1 link(0_1_0)
-1 link(2_1_0)
-1 start(1_0)
= 0

c_e_eq7_vehicle_before(1_1)_:
+1 first(1_1)
-1 link(0_1_1)
-1 link(2_1_1)
-1 start(1_1)
= 0

c_e_eq7_vehicle_before(2_0)_:
+1 first(2_0)
-1 link(0_2_0)
-1 link(1_2_0)
-1 start(2_0)
= 0

c_e_eq7_vehicle_before(2_1)_:
+1 first(2_1)
-1 link(0_2_1)
-1 link(1_2_1)
-1 start(2_1)
= 0

c_e_eq7_vehicle_after(0_0)_:
+1 last(0_0)
-1 link(0_1_0)
-1 link(0_2_0)
-1 finish(0_0)
= 0

c_e_eq7_vehicle_after(0_1)_:
+1 last(0_1)
-1 link(0_1_1)
-1 link(0_2_1)
-1 finish(0_1)
= 0

c_e_eq7_vehicle_after(1_0)_:
+1 last(1_0)
-1 link(1_0_0)
-1 link(1_2_0)
-1 finish(1_0)
= 0

c_e_eq7_vehicle_after(1_1)_:
+1 last(1_1)
-1 link(1_0_1)
-1 link(1_2_1)
-1 finish(1_1)
= 0

c_e_eq7_vehicle_after(2_0)_:
+1 last(2_0)
-1 link(2_0_0)
-1 link(2_1_0)
-1 finish(2_0)
= 0

c_e_eq7_vehicle_after(2_1)_:
+1 last(2_1)
-1 link(2_0_1)
-1 link(2_1_1)
-1 finish(2_1)
= 0

c_e_fleet_size(0)_:
+1 fleet(0)
-1 start(0_0)
-1 start(1_0)
-1 start(2_0)
= 0

c_e_fleet_size(1)_:
+1 fleet(1)
-1 start(0_1)
-1 start(1_1)
-1 start(2_1)
= 0

c_u_eq10_capacity(0_0)_:
-12.000000012000001 first(0_0)
+1 first_load(0_0)
<= 0

c_u_eq10_capacity(0_1)_:
-12.000000012000001 first(0_1)
+1 first_load(0_1)
<= 0

c_u_eq10_capacity(1_0)_:
-12.000000012000001 first(1_0)
+1 first_load(1_0)
<= 0

c_u_eq10_capacity(1_1)_:
-12.000000012000001 first(1_1)
+1 first_load(1_1)
<= 0

c_u_eq10_capacity(2_0)_:
-12.000000012000001 first(2_0)
+1 first_load(2_0)
<= 0

c_u_eq10_capacity(2_1)_:
-12.000000012000001 first(2_1)
+1 first_load(2_1)
<= 0

c_u_eq17_first_on_board(0_0)_:
+3.4 first(0_0)
-1 first_load(0_0)
<= 0

c_u_eq17_first_on_board(0_1)_:
+3.4 first(0_1)
-1 first_load(0_1)
<= 0

c_u_eq17_first_on_board(1_0)_:
+5.1 first(1_0)
-1 first_load(1_0)
<= 0

c_u_eq17_first_on_board(1_1)_:
+5.1 first(1_1)
-1 first_load(1_1)
<= 0

c_u_eq17_first_on_board(2_0)_:
+6.8 first(2_0)
-1 first_load(2_0)
<= 0

c_u_eq17_first_on_board(2_1)_:
+6.8 first(2_1)
-1 first_load(2_1)
<= 0

c_u_eq10_leg_capacity(0_1)_:
-8.600000012 leg(0_1_0)
-8.600000012 leg(0_1_1)
+1 leg_load(0_1)
<= 0

c_u_eq10_leg_capacity(0_2)_:
-8.600000012 leg(0_2_0)
-8.600000012 leg(0_2_1)
+1 leg_load(0_2)
<= 0

c_u_eq10_leg_capacity(1_0)_:
-6.900000012000001 leg(1_0_0)
-6.900000012000001 leg(1_0_1)
+1 leg_load(1_0)
<= 0

c_u_eq10_leg_capacity(1_2)_:
-6.900000012000001 leg(1_2_0)
-6.900000012000001 leg(1_2_1)
+1 leg_load(1_2)
<= 0

c_u_eq10_leg_capacity(2_0)_:
-5.200000012000001 leg(2_0_0)
-5.200000012000001 leg(2_0_1)
+1 leg_load(2_0)
<= 0

c_u_eq10_leg_capacity(2_1)_:
-5.200000012000001 leg(2_1_0)
-5.200000012000001 leg(2_1_1)
+1 leg_load(2_1)
<= 0

c_u_eq17_on_board(0_1)_:
+5.1 leg(0_1_0)
+5.1 leg(0_1_1)
-1 leg_load(0_1)
<= 0

c_u_eq17_on_board(0_2)_:
+6.8 leg(0_2_0)
+6.8 leg(0_2_1)
-1 leg_load(0_2)
<= 0

c_u_eq17_on_board(1_0)_:
+3.4 leg(1_0_0)
+3.4 leg(1_0_1)
-1 leg_load(1_0)
<= 0

c_u_eq17_on_board(1_2)_:
+6.8 leg(1_2_0)
+6.8 leg(1_2_1)
-1 leg_load(1_2)
<= 0

c_u_eq17_on_board(2_0)_:
+3.4 leg(2_0_0)
+3.4 leg(2_0_1)
-1 leg_load(2_0)
<= 0

c_u_eq17_on_board(2_1)_:
+5.1 leg(2_1_0)
+5.1 leg(2_1_1)
-1 leg_load(2_1)
<= 0

c_e_eq16_17_unload(0)_:
-1 leg_load(0_1)
-1 leg_load(0_2)
+1 leg_load(1_0)
+1 leg_load(2_0)
+1 first_load(0_0)
+1 first_load(0_1)
= 3.4

c_e_eq16_17_unload(1)_:
+1 leg_load(0_1)
-1 leg_load(1_0)
-1 leg_load(1_2)
+1 leg_load(2_1)
+1 first_load(1_0)
+1 first_load(1_1)
= 5.1

c_e_eq16_17_unload(2)_:
+1 leg_load(0_2)
+1 leg_load(1_2)
-1 leg_load(2_0)
-1 leg_load(2_1)
+1 first_load(2_0)
+1 first_load(2_1)
= 6.8

c_u_eq14_15_clock_from(0_1)_:
+3.1245701476294956 leg(0_1_0)
+3.0642164349955 leg(0_1_1)
+3.1245701476294956 link(0_1_0)
+3.0642164349955 link(0_1_1)
-1 clock(0_1)
<= 0

c_u_eq14_15_clock_from(0_2)_:
+3.1245701476294956 leg(0_2_0)
+3.0642164349955 leg(0_2_1)
+3.1245701476294956 link(0_2_0)
+3.0642164349955 link(0_2_1)
-1 clock(0_2)
<= 0

c_u_eq14_15_clock_from(1_0)_:
+1.836939994541995 leg(1_0_0)
+2.5295084540787807 leg(1_0_1)
+1.836939994541995 link(1_0_0)
+2.5295084540787807 link(1_0_1)
-1 clock(1_0)
<= 0

c_u_eq14_15_clock_from(1_2)_:
+1.836939994541995 leg(1_2_0)
+2.5295084540787807 leg(1_2_1)
+1.836939994541995 link(1_2_0)
+2.5295084540787807 link(1_2_1)
-1 clock(1_2)
<= 0

c_u_eq14_15_clock_from(2_0)_:
+1.6764956554085177 leg(2_0_0)
+2.2362157870918438 leg(2_0_1)
+1.6764956554085177 link(2_0_0)
+2.2362157870918438 link(2_0_1)
-1 clock(2_0)
<= 0

c_u_eq14_15_clock_from(2_1)_:
+1.6764956554085177 leg(2_1_0)
+2.2362157870918438 leg(2_1_1)
+1.6764956554085177 link(2_1_0)
+2.2362157870918438 link(2_1_1)
-1 clock(2_1)
<= 0

c_u_eq14_15_clock_until(0_1)_:
-13.818203047477468 leg(0_1_0)
-13.818203047477468 leg(0_1_1)
-11.858589290573203 link(0_1_0)
-11.596374543670413 link(0_1_1)
+1 clock(0_1)
<= 0

c_u_eq14_15_clock_until(0_2)_:
-13.055304081886662 leg(0_2_0)
-13.055304081886662 leg(0_2_1)
-11.889033629706681 link(0_2_0)
-11.95966721065735 link(0_2_1)
+1 clock(0_2)
<= 0

c_u_eq14_15_clock_until(1_0)_:
-14.568203047477468 leg(1_0_0)
-14.568203047477468 leg(1_0_1)
-12.608589290573203 link(1_0_0)
-12.346374543670413 link(1_0_1)
+1 clock(1_0)
<= 0

c_u_eq14_15_clock_until(1_2)_:
-14.56676067054411 leg(1_2_0)
-14.56676067054411 leg(1_2_1)
-13.646663782794182 link(1_2_0)
-12.85437519157407 link(1_2_1)
+1 clock(1_2)
<= 0

c_u_eq14_15_clock_until(2_0)_:
-13.805304081886662 leg(2_0_0)
-13.805304081886662 leg(2_0_1)
-12.639033629706681 link(2_0_0)
-12.70966721065735 link(2_0_1)
+1 clock(2_0)
<= 0

c_u_eq14_15_clock_until(2_1)_:
-14.56676067054411 leg(2_1_0)
-14.56676067054411 leg(2_1_1)
-13.646663782794182 link(2_1_0)
-12.85437519157407 link(2_1_1)
+1 clock(2_1)
<= 0

c_u_eq15_final_from(0)_:
+3.1245701476294956 finish(0_0)
+3.0642164349955 finish(0_1)
-1 final_clock(0)
<= 0

c_u_eq15_final_from(1)_:
+1.836939994541995 finish(1_0)
+2.5295084540787807 finish(1_1)
-1 final_clock(1)
<= 0

c_u_eq15_final_from(2)_:
+1.6764956554085177 finish(2_0)
+2.2362157870918438 finish(2_1)
-1 final_clock(2)
<= 0

c_u_eq15_final_until(0)_:
-15.840099432744694 finish(0_0)
-15.840099432744694 finish(0_1)
+1 final_clock(0)
<= 0

c_u_eq15_final_until(1)_:
-15.840099432744694 finish(1_0)
-15.840099432744694 finish(1_1)
+1 final_clock(1)
<= 0

c_u_eq15_final_until(2)_:
-15.840099432744694 finish(2_0)
-15.840099432744694 finish(2_1)
+1 final_clock(2)
<= 0

c_e_eq14_15_hand_on(0)_:
-1 clock(0_1)
-1 clock(0_2)
-1 final_clock(0)
+1 arrival(0)
= 0

c_e_eq14_15_hand_on(1)_:
-1 clock(1_0)
-1 clock(1_2)
-1 final_clock(1)
+1 arrival(1)
= 0

c_e_eq14_15_hand_on(2)_:
-1 clock(2_0)
-1 clock(2_1)
-1 final_clock(2)
+1 arrival(2)
= 0

c_e_eq11_13_14_15_arrival(0)_:
-1.2718963852672258 leg(1_0_0)
-1.2718963852672258 leg(1_0_1)
-2.034795350858032 leg(2_0_0)
-2.034795350858032 leg(2_0_1)
-3.2315101421714907 link(1_0_0)
-3.4937248890742807 link(1_0_1)
-3.2010658030380137 link(2_0_0)
-3.1304322220873435 link(2_0_1)
-1.7445701476294957 start(0_0)
-1.4442164349955 start(0_1)
-1 clock(1_0)
-1 clock(2_0)
+1 arrival(0)
-1 wait(0)
= 0

c_e_eq11_13_14_15_arrival(1)_:
-2.021896385267226 leg(0_1_0)
-2.021896385267226 leg(0_1_1)
-1.2733387622005834 leg(2_1_0)
-1.2733387622005834 leg(2_1_1)
-3.9815101421714907 link(0_1_0)
-4.243724889074281 link(0_1_1)
-2.193435649950513 link(2_1_0)
-2.985724241170624 link(2_1_1)
-0.736939994541995 start(1_0)
-1.2995084540787807 start(1_1)
-1 clock(0_1)
-1 clock(2_1)
+1 arrival(1)
-1 wait(1)
= 0

c_e_eq11_13_14_15_arrival(2)_:
-2.784795350858032 leg(0_2_0)
-2.784795350858032 leg(0_2_1)
-1.2733387622005834 leg(1_2_0)
-1.2733387622005834 leg(1_2_1)
-3.9510658030380137 link(0_2_0)
-3.8804322220873435 link(0_2_1)
-2.193435649950513 link(1_2_0)
-2.985724241170624 link(1_2_1)
-0.7064956554085178 start(2_0)
-0.9362157870918435 start(2_1)
-1 clock(0_2)
-1 clock(1_2)
+1 arrival(2)
-1 wait(2)
= 0

c_u_eq12_wait_at_factory(0)_:
-3.45 first(0_0)
-4.15 first(0_1)
+1 wait(0)
<= 0

c_u_eq12_wait_at_factory(1)_:
-3.45 first(1_0)
-4.15 first(1_1)
+1 wait(1)
<= 0

c_u_eq12_wait_at_factory(2)_:
-3.45 first(2_0)
-4.15 first(2_1)
+1 wait(2)
<= 0

c_u_eq14_ride_from(0_1)_:
+1.7445701476294957 leg(0_1_0)
+1.4442164349955 leg(0_1_1)
-1 ride(0_1)
<= 0

c_u_eq14_ride_from(0_2)_:
+1.7445701476294957 leg(0_2_0)
+1.4442164349955 leg(0_2_1)
-1 ride(0_2)
<= 0

c_u_eq14_ride_from(1_0)_:
+0.736939994541995 leg(1_0_0)
+1.2995084540787807 leg(1_0_1)
-1 ride(1_0)
<= 0

c_u_eq14_ride_from(1_2)_:
+0.736939994541995 leg(1_2_0)
+1.2995084540787807 leg(1_2_1)
-1 ride(1_2)
<= 0

c_u_eq14_ride_from(2_0)_:
+0.7064956554085178 leg(2_0_0)
+0.9362157870918435 leg(2_0_1)
-1 ride(2_0)
<= 0

c_u_eq14_ride_from(2_1)_:
+0.7064956554085178 leg(2_1_0)
+0.9362157870918435 leg(2_1_1)
-1 ride(2_1)
<= 0

c_u_eq14_ride_until(0_1)_:
-15.840099432744694 leg(0_1_0)
-15.840099432744694 leg(0_1_1)
+1 ride(0_1)
<= 0

c_u_eq14_ride_until(0_2)_:
-15.840099432744694 leg(0_2_0)
-15.840099432744694 leg(0_2_1)
+1 ride(0_2)
<= 0

c_u_eq14_ride_until(1_0)_:
-15.840099432744694 leg(1_0_0)
-15.840099432744694 leg(1_0_1)
+1 ride(1_0)
<= 0

c_u_eq14_ride_until(1_2)_:
-15.840099432744694 leg(1_2_0)
-15.840099432744694 leg(1_2_1)
+1 ride(1_2)
<= 0

c_u_eq14_ride_until(2_0)_:
-15.840099432744694 leg(2_0_0)
-15.840099432744694 leg(2_0_1)
+1 ride(2_0)
<= 0

c_u_eq14_ride_until(2_1)_:
-15.840099432744694 leg(2_1_0)
-15.840099432744694 leg(2_1_1)
+1 ride(2_1)
<= 0

c_e_eq13_14_ride(0)_:
-1.2718963852672258 leg(1_0_0)
-1.2718963852672258 leg(1_0_1)
-2.034795350858032 leg(2_0_0)
-2.034795350858032 leg(2_0_1)
-1.7445701476294957 first(0_0)
-1.4442164349955 first(0_1)
+1 ride(0_1)
+1 ride(0_2)
-1 ride(1_0)
-1 ride(2_0)
+1 final_ride(0)
= 0

c_e_eq13_14_ride(1)_:
-2.021896385267226 leg(0_1_0)
-2.021896385267226 leg(0_1_1)
-1.2733387622005834 leg(2_1_0)
-1.2733387622005834 leg(2_1_1)
-0.736939994541995 first(1_0)
-1.2995084540787807 first(1_1)
-1 ride(0_1)
+1 ride(1_0)
+1 ride(1_2)
-1 ride(2_1)
+1 final_ride(1)
= 0

c_e_eq13_14_ride(2)_:
-2.784795350858032 leg(0_2_0)
-2.784795350858032 leg(0_2_1)
-1.2733387622005834 leg(1_2_0)
-1.2733387622005834 leg(1_2_1)
-0.7064956554085178 first(2_0)
-0.9362157870918435 first(2_1)
-1 ride(0_2)
-1 ride(1_2)
+1 ride(2_0)
+1 ride(2_1)
+1 final_ride(2)
= 0

c_u_eq14_final_ride(0)_:
-15.840099432744694 last(0_0)
-15.840099432744694 last(0_1)
+1 final_ride(0)
<= 0

c_u_eq14_final_ride(1)_:
-15.840099432744694 last(1_0)
-15.840099432744694 last(1_1)
+1 final_ride(1)
<= 0

c_u_eq14_final_ride(2)_:
-15.840099432744694 last(2_0)
-15.840099432744694 last(2_1)
+1 final_ride(2)
<= 0

c_e_eq13_14_departure(0)_:
+1 arrival(0)
-1 ride(0_1)
-1 ride(0_2)
-1 final_ride(0)
-1 departure(0)
= 0

c_e_eq13_14_departure(1)_:
+1 arrival(1)
-1 ride(1_0)
-1 ride(1_2)
-1 final_ride(1)
-1 departure(1)
= 0

c_e_eq13_14_departure(2)_:
+1 arrival(2)
-1 ride(2_0)
-1 ride(2_1)
-1 final_ride(2)
-1 departure(2)
= 0

c_u_eq12_made_first(0)_:
+1 completion(0)
-1 departure(0)
<= 0

c_u_eq12_made_first(1)_:
+1 completion(1)
-1 departure(1)
<= 0

c_u_eq12_made_first(2)_:
+1 completion(2)
-1 departure(2)
<= 0

c_u_cut_has_vehicle(0_0)_:
+1 make(0_0)
-1 fleet(0)
<= 0

c_u_cut_has_vehicle(0_1)_:
+1 make(0_1)
-1 fleet(1)
<= 0

c_u_cut_has_vehicle(1_0)_:
+1 make(1_0)
-1 fleet(0)
<= 0

c_u_cut_has_vehicle(1_1)_:
+1 make(1_1)
-1 fleet(1)
<= 0

c_u_cut_has_vehicle(2_0)_:
+1 make(2_0)
-1 fleet(0)
<= 0

c_u_cut_has_vehicle(2_1)_:
+1 make(2_1)
-1 fleet(1)
<= 0

c_e_cut_ships_all(0)_:
-3.4 make(0_0)
-5.1 make(1_0)
-6.8 make(2_0)
+1 first_load(0_0)
+1 first_load(1_0)
+1 first_load(2_0)
= 0

c_e_cut_ships_all(1)_:
-3.4 make(0_1)
-5.1 make(1_1)
-6.8 make(2_1)
+1 first_load(0_1)
+1 first_load(1_1)
+1 first_load(2_1)
= 0

c_u_eq9_no_subtour(0_1)_:
+3 leg(0_1_0)
+3 leg(0_1_1)
+3 link(0_1_0)
+3 link(0_1_1)
+1 rank(0)
-1 rank(1)
<= 2

c_u_eq9_no_subtour(0_2)_:
+3 leg(0_2_0)
+3 leg(0_2_1)
+3 link(0_2_0)
+3 link(0_2_1)
+1 rank(0)
-1 rank(2)
<= 2

c_u_eq9_no_subtour(1_0)_:
+3 leg(1_0_0)
+3 leg(1_0_1)
+3 link(1_0_0)
+3 link(1_0_1)
-1 rank(0)
+1 rank(1)
<= 2

c_u_eq9_no_subtour(1_2)_:
+3 leg(1_2_0)
+3 leg(1_2_1)
+3 link(1_2_0)
+3 link(1_2_1)
+1 rank(1)
-1 rank(2)
<= 2

c_u_eq9_no_subtour(2_0)_:
+3 leg(2_0_0)
+3 leg(2_0_1)
+3 link(2_0_0)
+3 link(2_0_1)
-1 rank(0)
+1 rank(2)
<= 2

c_u_eq9_no_subtour(2_1)_:
+3 leg(2_1_0)
+3 leg(2_1_1)
+3 link(2_1_0)
+3 link(2_1_1)
-1 rank(1)
+1 rank(2)
<= 2

c_u_eq20_lateness(1)_:
-1 late(1)
+1 arrival(1)
<= 4.24

bounds
   0 <= make(0_0) <= 1
   0 <= make(0_1) <= 1
   0 <= make(1_0) <= 1
   0 <= make(1_1) <= 1
   0 <= make(2_0) <= 1
   0 <= make(2_1) <= 1
   0 <= leg(0_1_0) <= 1
   0 <= leg(0_1_1) <= 1
   0 <= leg(0_2_0) <= 1
   0 <= leg(0_2_1) <= 1
   0 <= leg(1_0_0) <= 1
   0 <= leg(1_0_1) <= 1
   0 <= leg(1_2_0) <= 1
   0 <= leg(1_2_1) <= 1
   0 <= leg(2_0_0) <= 1
   0 <= leg(2_0_1) <= 1
   0 <= leg(2_1_0) <= 1
   0 <= leg(2_1_1) <= 1
   0 <= leg_load(0_1) <= +inf
   0 <= leg_load(0_2) <= +inf
   0 <= leg_load(1_0) <= +inf
   0 <= leg_load(1_2) <= +inf
   0 <= leg_load(2_0) <= +inf
   0 <= leg_load(2_1) <= +inf
   0 <= first(0_0) <= 1
   0 <= first(0_1) <= 1
   0 <= first(1_0) <= 1
   0 <= first(1_1) <= 1
   0 <= first(2_0) <= 1
   0 <= first(2_1) <= 1
   0 <= first_load(0_0) <= +inf
   0 <= first_load(0_1) <= +inf
   0 <= first_load(1_0) <= +inf
   0 <= first_load(1_1) <= +inf
   0 <= first_load(2_0) <= +inf
   0 <= first_load(2_1) <= +inf
   0 <= last(0_0) <= 1
   0 <= last(0_1) <= 1
   0 <= last(1_0) <= 1
   0 <= last(1_1) <= 1
   0 <= last(2_0) <= 1
   0 <= last(2_1) <= 1
   0 <= fleet(0) <= 1
   0 <= fleet(1) <= 3
   0 <= late(1) <= +inf
   0 <= before(0_1_0) <= 1
   0 <= before(0_1_1) <= 1
   0 <= before(0_2_0) <= 1
   0 <= before(0_2_1) <= 1
   0 <= before(1_0_0) <= 1
   0 <= before(1_0_1) <= 1
   0 <= before(1_2_0) <= 1
   0 <= before(1_2_1) <= 1
   0 <= before(2_0_0) <= 1
   0 <= before(2_0_1) <= 1
   0 <= before(2_1_0) <= 1
   0 <= before(2_1_1) <= 1
   0 <= position(0) <= +inf
   0 <= position(1) <= +inf
   0 <= position(2) <= +inf
   0 <= precedes(0_1) <= +inf
   0 <= precedes(0_2) <= +inf
   0 <= precedes(1_0) <= +inf
   0 <= precedes(1_2) <= +inf
   0 <= precedes(2_0) <= +inf
   0 <= precedes(2_1) <= +inf
   0 <= completion(0) <= +inf
   0 <= completion(1) <= +inf
   0 <= completion(2) <= +inf
   0 <= link(0_1_0) <= 1
   0 <= link(0_1_1) <= 1
   0 <= link(0_2_0) <= 1
   0 <= link(0_2_1) <= 1
   0 <= link(1_0_0) <= 1
   0 <= link(1_0_1) <= 1
   0 <= link(1_2_0) <= 1
   0 <= link(1_2_1) <= 1
   0 <= link(2_0_0) <= 1
   0 <= link(2_0_1) <= 1
   0 <= link(2_1_0) <= 1
   0 <= link(2_1_1) <= 1
   0 <= start(0_0) <= 1
   0 <= start(0_1) <= 1
   0 <= start(1_0) <= 1
   0 <= start(1_1) <= 1
   0 <= start(2_0) <= 1
   0 <= start(2_1) <= 1
   0 <= finish(0_0) <= +inf
   0 <= finish(0_1) <= +inf
   0 <= finish(1_0) <= +inf
   0 <= finish(1_1) <= +inf
   0 <= finish(2_0) <= +inf
   0 <= finish(2_1) <= +inf
   0 <= clock(0_1) <= +inf
   0 <= clock(0_2) <= +inf
   0 <= clock(1_0) <= +inf
   0 <= clock(1_2) <= +inf
   0 <= clock(2_0) <= +inf
   0 <= clock(2_1) <= +inf
   0 <= final_clock(0) <= +inf
   0 <= final_clock(1) <= +inf
   0 <= final_clock(2) <= +inf
   0 <= arrival(0) <= +inf
   0 <= arrival(1) <= +inf
   0 <= arrival(2) <= +inf
   0 <= wait(0) <= +inf
   0 <= wait(1) <= +inf
   0 <= wait(2) <= +inf
   0 <= ride(0_1) <= +inf
   0 <= ride(0_2) <= +inf
   0 <= ride(1_0) <= +inf
   0 <= ride(1_2) <= +inf
   0 <= ride(2_0) <= +inf
   0 <= ride(2_1) <= +inf
   0 <= final_ride(0) <= +inf
   0 <= final_ride(1) <= +inf
   0 <= final_ride(2) <= +inf
   0 <= departure(0) <= +inf
   0 <= departure(1) <= +inf
   0 <= departure(2) <= +inf
   0 <= rank(0) <= 2
   0 <= rank(1) <= 2
   0 <= rank(2) <= 2
general
  fleet(0)
  fleet(1)
binary
  make(0_0)
  make(0_1)
  make(1_0)
  make(1_1)
  make(2_0)
  make(2_1)
  leg(0_1_0)
  leg(0_1_1)
  leg(0_2_0)
  leg(0_2_1)
  leg(1_0_0)
  leg(1_0_1)
  leg(1_2_0)
  leg(1_2_1)
  leg(2_0_0)
  leg(2_0_1)
  leg(2_1_0)
  leg(2_1_1)
  first(0_0)
  first(0_1)
  first(1_0)
  first(1_1)
  first(2_0)
  first(2_1)
  last(0_0)
  last(0_1)
  last(1_0)
  last(1_1)
  last(2_0)
  last(2_1)
  before(0_1_0)
  before(0_1_1)
  before(0_2_0)
  before(0_2_1)
  before(1_0_0)
  before(1_0_1)
  before(1_2_0)
  before(1_2_1)
  before(2_0_0)
  before(2_0_1)
  before(2_1_0)
  before(2_1_1)
  link(0_1_0)
  link(0_1_1)
  link(0_2_0)
  link(0_2_1)
  link(1_0_0)
  link(1_0_1)
  link(1_2_0)
  link(1_2_1)
  link(2_0_0)
  link(2_0_1)
  link(2_1_0)
  link(2_1_1)
  start(0_0)
  start(0_1)
  start(1_0)
  start(1_1)
  start(2_0)
  start(2_1)
end
