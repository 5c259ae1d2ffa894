# The sizes of the committed pages that are smaller than their configs. REPS= and DGPS= override.
REPS_dinh_nibbering_wong_coverage = 400
REPS_kilian_kim_var12 = 500
REPS_simultaneous_bands = 1000
REPS_simultaneous_bands_long = 1000
REPS_varithmetic_oil = 2000

BASELINES := $(addprefix li_plagborg_moller_wolf,_2024 _e5 _e8 _e10) li_plagborg_moller_wolf
VARIANTS := $(filter-out $(BASELINES),$(filter li_plagborg_moller_wolf%,$(STUDIES)))
$(foreach study,$(BASELINES),$(eval REPS_$(study) = 1000)$(eval DGPS_$(study) = 200))
$(foreach study,$(VARIANTS),$(eval REPS_$(study) = 400)$(eval DGPS_$(study) = 50))
