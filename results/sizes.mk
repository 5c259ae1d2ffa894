# The sizes of the committed pages that are smaller than their configs. REPS= and DGPS= override.
REPS_dinh_nibbering_wong_coverage = 400
REPS_simultaneous_bands = 1000
REPS_simultaneous_bands_long = 1000
REPS_varithmetic_oil = 2000
REPS_li_plagborg_moller_wolf_2024 = 1000
DGPS_li_plagborg_moller_wolf_2024 = 200

BASELINES := $(addprefix li_plagborg_moller_wolf,_e5 _e8 _e10) li_plagborg_moller_wolf
VARIANTS := $(filter-out $(BASELINES) %_2024,$(filter li_plagborg_moller_wolf%,$(STUDIES)))
$(foreach study,$(BASELINES),$(eval DGPS_$(study) = 600))
$(foreach study,$(VARIANTS),$(eval REPS_$(study) = 400)$(eval DGPS_$(study) = 50))
