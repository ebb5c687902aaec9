"""GMNS's centroids, lanes and segments."""
from pathlib import Path

import pandas as pd
import pytest

MONDAY = "01000000_0700_0900"
FOLDER = {
    "config.csv": "short_length,long_length,speed\nm,km,kph\n",
    "link.csv": "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,cost\n"
                "short,1,2,1,1,60,2,0\non,2,3,1,1,60,1,0\nlong,1,3,1,10,60,1,0\n",
}
SEGMENT = "segment_id,link_id,ref_node_id,start_lr,end_lr,free_speed,allowed_uses,toll,r_lanes_added\n"
LANES = "lane_id,link_id,lane_num,allowed_uses\n"


@pytest.fixture
def trips(pathmill):
    """From node 1 to node 3: without a time, and on Monday at 08:00 and 12:00."""
    def run(files, *options):
        Path("g").mkdir(exist_ok=True)
        for name, text in {**FOLDER, **files}.items():
            Path("g", name).write_text(text)
        Path("q").write_text("source,target,kind,depart\n1,3,fastest,\n1,3,,Mon 08:00\n1,3,,Mon 12:00\n")
        assert "warning" not in pathmill("run", "g", "q", *options, "-o", "a.csv").stderr
        return pd.read_csv("a.csv")
    return run


@pytest.mark.parametrize("files, seconds", [
    ({"node.csv": "node_id,node_type\n1,Centroid\n2,centroid\n3,\n"}, [600] * 3),
    ({"lane.csv": LANES + "a,short,1,bus\nb,short,2,bike\n"}, [600] * 3),
    ({"lane.csv": LANES + "a,short,1,bus\n"}, [120] * 3),
    ({"lane.csv": LANES + "a,on,1,auto\n",
      "lane_tod.csv": f"lane_id,time_day,lane_num,allowed_uses\na,{MONDAY},1,bus\n"}, [120, 600, 120]),
    ({"lane.csv": LANES + "a,on,1,parking\n",
      "lane_tod.csv": f"lane_id,time_day,lane_num,allowed_uses\na,{MONDAY},1,all\n"}, [120, 120, 600]),
    ({"segment.csv": SEGMENT + "s,short,1,0,500,30,,,\n"}, [150] * 3),
    ({"segment.csv": SEGMENT + "s,short,1,0,500,30,,,\nt,short,2,750,1000,15,,,\n"}, [180] * 3),
    ({"segment.csv": SEGMENT + "s,short,1,400,410,,walk,,\n"}, [600] * 3),
    ({"segment.csv": SEGMENT + "s,on,2,400,410,,,,-1\n"}, [600] * 3),
    ({"segment.csv": SEGMENT + "s,short,1,0,500,,,,\n",
      "segment_tod.csv": f"segment_id,time_day,free_speed\ns,{MONDAY},15\n",
      "link_tod.csv": f"link_id,time_day,free_speed\nshort,{MONDAY},30\non,{MONDAY},30\n"}, [120, 300, 120]),
    ({"lane.csv": LANES + "a,on,1,auto\n", "segment.csv": SEGMENT + "s,on,2,0,100,,,,\n",
      "segment_lane.csv": "segment_lane_id,segment_id,lane_num,parent_lane_id,allowed_uses\nk,s,1,a,\n",
      "segment_lane_tod.csv": f"segment_lane_id,time_day,lane_num,allowed_uses\nk,{MONDAY},1,bus\n"},
     [120, 600, 120]),
])
def test_the_parts_of_a_link(trips, files, seconds):
    assert trips(files).time.tolist() == seconds


def test_the_cost_is_the_length_unless_an_option_says_more(trips):
    files = {"segment.csv": SEGMENT + "s,short,1,0,500,,,3,\n",
             "link.csv": FOLDER["link.csv"].replace(",cost", ",cost,toll").replace(",0\n", ",0,\n")}
    assert trips(files).cost[0] == 2
    assert trips(files, "--cost", "length + toll").cost[0] == 5
    assert trips(files, "--cost", "cost").cost[0] == 0
