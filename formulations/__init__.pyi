from .lst import LST as LST
from .lst_strong import LSTStrong as LSTStrong
