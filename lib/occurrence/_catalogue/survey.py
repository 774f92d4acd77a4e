from occurrence._catalogue.load import load_survey as load_survey  # moved
from occurrence._catalogue.read import read_catalogue as read_catalogue  # moved
